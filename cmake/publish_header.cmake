# cmake -DFROM=header -DTO=copy -P publish_header.cmake: the header as other projects include it.
file(READ ${FROM} text)
string(REGEX REPLACE "#include \"(core|client)/" "#include \"permea/\\1/" text "${text}")
file(WRITE ${TO} "${text}")
