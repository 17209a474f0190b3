# SPDX-License-Identifier: GPL-3.0-or-later
# Sets PYTHON_EXECUTABLE to an interpreter that imports GNU Radio. The first python3 on PATH is
# often another one. `gnuradio_python` is the command that runs it so, even inside pip's build.

if(SKBUILD)
  # pip hides the environment's packages with PYTHONPATH. Other tools build in a bare venv of their
  # own, which says nothing about where the wheel will go: ask the interpreter behind it.
  set(interpreter "${PYTHON_EXECUTABLE}")
  if(NOT "$ENV{PYTHONPATH}" MATCHES "pip-build-env")
    get_filename_component(interpreter "${interpreter}" REALPATH)
  endif()
  set(gnuradio_python "${interpreter}" -E)
  execute_process(COMMAND ${gnuradio_python} -c "from gnuradio import gr"
                  RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    set(gnuradio_python "${interpreter}")
    execute_process(COMMAND ${gnuradio_python} -c "from gnuradio import gr"
                    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_VARIABLE reason)
  endif()
  if(failed)
    message(FATAL_ERROR "${interpreter} cannot import GNU Radio. Make the venv from GNU Radio's "
                        "Python, and install no NumPy in it:\n"
                        "  /usr/bin/python3 -m venv --system-site-packages FOLDER\n"
                        "Without GNU Radio, install packaging/pip instead.\n${reason}")
  endif()
endif()

if(NOT PYTHON_EXECUTABLE)
  string(REPLACE ":" ";" search_path "$ENV{PATH}")
  foreach(directory IN LISTS search_path ITEMS /usr/bin)
    execute_process(COMMAND "${directory}/python3" -c "from gnuradio import gr"
                    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
    if(NOT failed)
      set(PYTHON_EXECUTABLE "${directory}/python3"
          CACHE FILEPATH "The Python that GNU Radio runs on" FORCE)
      break()
    endif()
  endforeach()
endif()

if(NOT PYTHON_EXECUTABLE)
  message(FATAL_ERROR "No python3 on PATH can run `from gnuradio import gr`. Install GNU Radio "
                      "3.10, or name its interpreter with -DPYTHON_EXECUTABLE=...")
endif()
if(NOT gnuradio_python)
  set(gnuradio_python "${PYTHON_EXECUTABLE}")
endif()
