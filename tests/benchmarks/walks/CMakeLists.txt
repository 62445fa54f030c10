permea_program(permea-walks-benchmark permea_walks)
