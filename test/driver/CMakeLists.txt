primrec_test(driver primrec_driver)

add_executable(example_embed ${primrec_SOURCE_DIR}/docs/examples/embed.cpp)
target_link_libraries(example_embed PRIVATE primrec::embed)
add_test(NAME example_embed COMMAND example_embed)
set_tests_properties(example_embed PROPERTIES PASS_REGULAR_EXPRESSION
  "^10+7\n0.82490806728021519557\n[+][+]0[+]00[+][+]00[+]0[+][+]0[+]\n$")
