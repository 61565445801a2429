# `make demo` and `make test` first install whatever is missing.
PYTHON ?= python3
BIN := .venv/bin
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)
BUILD_PACKAGES := gcc gfortran libspooles-dev libarpack2-dev libopenblas-dev libsuitesparse-dev python3-venv
# The tests and benchmarks run CalculiX's own example decks.
TEST_PACKAGES := calculix-ccx-test

define apt_install
	@missing=$$(for p in $(1); do dpkg-query -W -f='$${Status}' $$p 2>/dev/null | grep -q 'ok installed' || echo $$p; done); \
	if [ -n "$$missing" ] && command -v apt-get >/dev/null; then \
		$(SUDO) apt-get update -qq && $(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $$missing; fi
endef

.PHONY: demo test wheels test-wheels answers sanitize benchmarks setup packages test-packages

demo: setup
	test -f demo/study.toml || $(BIN)/solderlife example base-plate-flight demo
	$(BIN)/solderlife run demo/study.toml --out demo/results

test: setup test-packages
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n 2 -q

# dist/ gets solderlife, and solderlife-solver: the built ccx with its libraries.
wheels: .venv/installed
	$(BIN)/python wheels/make.py dist

# The demo, from those wheels, in a fresh environment with no compiler. It takes about twice as long as the demo.
test-wheels: wheels
	$(call apt_install,git qemu-user)
	$(BIN)/python wheels/trial.py dist

# The tests that reach our C, on a build under AddressSanitizer and UBSan. A report fails the target even where a test
# expects ccx to fail.
SANITIZED_TESTS ?= tests/adapters tests/study/life
sanitize: setup test-packages
	reports=$$(mktemp -d); \
	SOLDERLIFE_SANITIZE=1 ASAN_OPTIONS=log_path=$$reports/report UBSAN_OPTIONS=log_path=$$reports/report:print_stacktrace=1 \
		$(BIN)/pytest -n 2 -q $(SANITIZED_TESTS); status=$$?; \
	if [ -n "$$(ls $$reports)" ]; then head -n 30 $$reports/*; status=1; fi; \
	rm -r $$reports; exit $$status

# After a change to the solver or its readers: decides whether stored runs may still be reused.
answers: setup
	$(BIN)/python tests/answers.py

benchmarks: setup test-packages
	$(BIN)/python benchmarks/all.py

setup: .venv/installed
	$(BIN)/solderlife solver install

.venv/installed: pyproject.toml | packages
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e '.[dev]'
	touch $@

packages:
	$(call apt_install,$(BUILD_PACKAGES))

test-packages:
	$(call apt_install,$(TEST_PACKAGES))
