name: Dependencies

# Weekly too, since a version that was sound when it was locked may be found faulty later.
on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "0 5 * * 1"

permissions:
  contents: read

jobs:
  audit:
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
      - run: pipx run pip-audit --strict --no-deps --disable-pip --requirement requirements.lock
