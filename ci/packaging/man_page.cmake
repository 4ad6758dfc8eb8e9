# Writes the man page. Its list of commands comes from the tool's own help, so it cannot go stale.
#
#   cmake -DBEEGEES=... -DVERSION=... -DTEMPLATE=... -DOUTPUT=... -P man_page.cmake

function(read_help variable)
  execute_process(COMMAND "${BEEGEES}" ${ARGN} --help OUTPUT_VARIABLE text
                  COMMAND_ERROR_IS_FATAL ANY)
  set(${variable} "${text}" PARENT_SCOPE)
endfunction()

function(describe_command variable command)
  read_help(text ${command})
  string(REGEX REPLACE "\n+Exit codes:.*" "\n" text "${text}")
  string(REPLACE "\\" "\\e" text "${text}")
  string(REGEX REPLACE "\nUsage: ([^\n]*)" "\n.PP\n.B \\1" text "${text}")

  set(examples "")
  if(text MATCHES "\nExamples:\n(.*)")
    set(examples ".PP\nExamples:\n.PP\n.EX\n${CMAKE_MATCH_1}.EE\n")
    string(REGEX REPLACE "\nExamples:\n.*" "\n" text "${text}")
  endif()
  # An entry is a name, then its description after a gap or on a line of its own.
  string(REGEX REPLACE "\n  -h,--help[^\n]*" "" text "${text}")
  string(REGEX REPLACE "\n(Options|Arguments):" "" text "${text}")
  string(REGEX REPLACE "\n  (([^ \n]+ )*[^ \n]+)[ \n] +" "\n.TP\n.B \\1\n\\\\&" text "${text}")
  string(REGEX REPLACE "\n[ \n]+" "\n" text "${text}")
  string(REPLACE "-" "\\-" text ".SS ${command}\n${text}${examples}")
  set(${variable} "${text}" PARENT_SCOPE)
endfunction()

read_help(overview)
string(REGEX MATCH "Commands:(\n  [^\n]+)+" listing "${overview}")
string(REGEX MATCHALL "\n  [a-z-]+" commands "${listing}")
if(NOT commands)
  message(FATAL_ERROR "`beegees --help` lists no commands")
endif()

set(COMMANDS "")
foreach(command IN LISTS commands)
  string(STRIP "${command}" command)
  describe_command(section ${command})
  string(APPEND COMMANDS "${section}")
endforeach()
string(STRIP "${COMMANDS}" COMMANDS)
configure_file("${TEMPLATE}" "${OUTPUT}" @ONLY)
