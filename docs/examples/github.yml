# For .github/workflows/ of a project that has beegees as a submodule in beegees/.
name: consensus
on: [push, pull_request]
jobs:
  consensus:
    runs-on: ubuntu-latest
    container: debian:12
    env:
      PROTOCOL: two-chain
      CONTRACT: two_chain.contract
      MUTATION: commit-early
      FUZZ_SECONDS: 60
      SEED: ${{ github.run_id }}
    steps:
      - name: Get what a checkout needs
        run: apt-get update && apt-get install -y git ca-certificates
      - uses: actions/checkout@v7
        with:
          submodules: true
      - uses: actions/cache/restore@v5
        id: cache
        with:
          path: .beegees
          key: beegees-${{ hashFiles('beegees/**') }}
      - run: beegees/ci/install "$PWD/.beegees"
      # Saved here, since a job that goes red would not save it at its end.
      - uses: actions/cache/save@v5
        if: steps.cache.outputs.cache-hit != 'true'
        with:
          path: .beegees
          key: ${{ steps.cache.outputs.cache-primary-key }}
      - run: cmake -S . -B build -DCMAKE_PREFIX_PATH="$PWD/.beegees" && cmake --build build --target my-checker
      - run: build/my-checker check --protocol "$PROTOCOL" --strict --max-time 600 --junit check.xml
      - run: build/my-checker prove --protocol "$PROTOCOL" --contract "$CONTRACT" --junit prove.xml
      - run: build/my-checker fuzz --protocol "$PROTOCOL" --seed "$SEED" --max-time "$FUZZ_SECONDS" --junit fuzz.xml
      # A planted bug shows that the job can go red.
      - run: build/my-checker fuzz --protocol "$PROTOCOL" --mutate "$MUTATION" --expect-violation safety --property safety --trace-out /dev/null
      - run: find . -maxdepth 1 \( -name 'counterexample-*.json' -o -name 'witness-*.json' \) -exec build/my-checker export {} -o {}.html \;
        if: failure()
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: counterexamples
          path: |
            counterexample-*
            witness-*
            *.xml
