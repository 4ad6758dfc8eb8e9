# For .gitlab-ci.yml of a project that has beegees as a submodule in beegees/.
consensus:
  image: debian:12
  variables:
    GIT_SUBMODULE_STRATEGY: normal
    PROTOCOL: two-chain
    CONTRACT: two_chain.contract
    MUTATION: commit-early
    FUZZ_SECONDS: 60
    SEED: $CI_PIPELINE_ID
  cache:
    key: beegees
    paths: [.beegees]
    when: always
  script:
    - beegees/ci/install "$PWD/.beegees"
    - cmake -S . -B build -DCMAKE_PREFIX_PATH="$PWD/.beegees" && cmake --build build --target my-checker
    - build/my-checker check --protocol "$PROTOCOL" --strict --max-time 600 --junit check.xml
    - build/my-checker prove --protocol "$PROTOCOL" --contract "$CONTRACT" --junit prove.xml
    - build/my-checker fuzz --protocol "$PROTOCOL" --seed "$SEED" --max-time "$FUZZ_SECONDS" --junit fuzz.xml
    # A planted bug shows that the job can go red.
    - build/my-checker fuzz --protocol "$PROTOCOL" --mutate "$MUTATION" --expect-violation safety --property safety --trace-out /dev/null
  after_script:
    - find . -maxdepth 1 \( -name 'counterexample-*.json' -o -name 'witness-*.json' \) -exec build/my-checker export {} -o {}.html \;
  artifacts:
    when: always
    paths:
      - counterexample-*
      - witness-*
    reports:
      junit: [check.xml, prove.xml, fuzz.xml]
