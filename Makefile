TARGET := $(or $(CARGO_TARGET_DIR),target)

.PHONY: test lint nauty bench tables dist check-install libclang

# All tests, with the real nauty; and on a real one-node Slurm, where there is one.
test: libclang
	scripts/need nauty-showg nauty
	cargo build --locked -p pivotless-nauty
	PIVOTLESS_REQUIRE_ALL=1 cargo test --locked --workspace
	tests/slurm/cluster.sh $(TARGET)/debug/pivotless

lint: libclang
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets --all-features -- -D warnings
	cargo check --locked --workspace
	# The library as another architecture sees it: without the x86 kernels.
	cargo rustc --locked -p pivotless --lib --profile check -- --cfg pivotless_portable
	RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps -p pivotless -p pivotless-abi

# The executable, with the nauty plugin beside it. The cleaning keeps out a nauty that `bench` tuned to this CPU.
nauty: libclang
	cargo clean --release -p nauty-Traces-sys
	cargo build --locked --release --workspace

bench: libclang
	cargo clean --release -p nauty-Traces-sys
	backends/nauty/build-tuned --locked --release
	cargo bench --locked --bench counts --bench canon --bench sampling

# Counts assets/counts.jsonl afresh.
tables:
	cargo build --locked --release
	set -e; state=$$(mktemp -d); export XDG_STATE_HOME=$$state; \
	for n in 1 2 3 4 5 6 7 8 9; do $(TARGET)/release/pivotless count $$n --by-ones --format json; done > $$state/counts; \
	$(TARGET)/release/pivotless count 10 --format json >> $$state/counts; \
	cp $$state/counts assets/counts.jsonl; rm -r $$state

dist: nauty
	scripts/dist $(TARGET)/release

check-install: dist
	scripts/check-install

libclang:
	scripts/need libclang
