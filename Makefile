TARGET := $(or $(CARGO_TARGET_DIR),target)
# The releases, whose public APIs are kept.
RELEASES := bf4b0bafa235a1c38e3933629f4c3ed2b619d507 7a766332b386ee2861923138c365e656cc1e17cf
# The Python module leaves out its nauty here, so that the tuned plugin is not built again.
BENCHES := --locked -p pivotless -p pivotless-tui -p pivotless-python --no-default-features \
	--bench counts --bench lists --bench canon --bench sampling

.PHONY: test lint check-api check-links nauty bench tables dist wheel sdist check-install libclang

# All tests, in Rust and Python, with the real nauty; and on a real one-node Slurm, where there is one.
test: libclang
	@# Only Debian puts "nauty-" before the names of these tools.
	command -v labelg > /dev/null || scripts/need nauty-labelg nauty
	@# The tests load the nauty plugin. Built together with them, every crate is compiled only once.
	cargo build --locked --workspace --lib --tests
	PIVOTLESS_REQUIRE_ALL=1 cargo test --locked --workspace
	scripts/test-python $(TARGET)
	tests/slurm/cluster.sh $(TARGET)/debug/pivotless

lint: libclang
	cargo fmt --all --check
	cargo fmt --manifest-path fuzz/Cargo.toml --check
	scripts/lint-python $(TARGET)
	cargo clippy --locked --workspace --all-targets --all-features -- -D warnings
	cargo check --locked --workspace
	@# The fuzz targets, with the workspace's versions of the dependencies.
	cp Cargo.lock fuzz/Cargo.lock
	cargo check --manifest-path fuzz/Cargo.toml --no-default-features --target-dir $(TARGET)
	@# The library as another architecture sees it: without the x86 kernels.
	cargo rustc --locked -p pivotless --lib --profile check -- --cfg pivotless_portable
	RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps -p pivotless -p pivotless-abi
	scripts/cargo-deny $(TARGET) --locked --workspace check licenses
	$(MAKE) check-links check-api

check-links:
	scripts/need python3 python3
	python3 scripts/check_links.py

check-api:
	scripts/need python3 python3
	scripts/check-api $(TARGET) $(RELEASES)

# The executable, with the nauty plugin beside it. The cleaning keeps out a nauty that `bench` tuned to this CPU.
nauty: libclang
	cargo clean --release -p nauty-Traces-sys
	cargo build --locked --release --workspace --exclude pivotless-python

bench: libclang
	cargo clean --release -p nauty-Traces-sys
	backends/nauty/build-tuned --locked --release
	@# Built together with the benchmarks, the Python module shares their library.
	cargo build --profile bench $(BENCHES) --lib
	cargo bench $(BENCHES)
	scripts/python-tools $(TARGET)
	rm -rf $(TARGET)/bench-python
	mkdir $(TARGET)/bench-python
	cp -R python/pivotless $(TARGET)/bench-python
	cp $(TARGET)/release/lib_native.$(if $(filter Darwin,$(shell uname)),dylib,so) $(TARGET)/bench-python/pivotless/_native.abi3.so
	PYTHONPATH=$(TARGET)/bench-python $(TARGET)/python/bin/python python/benches/speed.py $(TARGET)/release/pivotless

# Counts assets/counts.jsonl again.
tables:
	cargo build --locked --release
	scripts/tables $(TARGET)/release/pivotless

dist: libclang
	scripts/ship $(TARGET) archive

wheel: libclang
	scripts/ship $(TARGET) wheel

sdist:
	scripts/ship $(TARGET) sdist

check-install: dist wheel sdist
	scripts/check-install

libclang:
	scripts/need libclang
