permea_python_tests()
