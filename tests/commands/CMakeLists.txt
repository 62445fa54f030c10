# The programs as a script sees them. PERMEA_PROGRAMS can name those of any build.
permea_python_tests()
