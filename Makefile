BIN := .venv/bin

.PHONY: demo test lint benchmark check train train-scorer

demo: .venv/installed
	$(BIN)/python examples/demo.py

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto --dist worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# make check CORPUS=path/to/scans
check: .venv/installed-dev
	sh scripts/system-packages.sh corpus
	$(BIN)/python -m benchmarks.check $(CORPUS) $(FLAGS)

# make benchmark CORPUS=path/to/scans FLAGS=--quick
benchmark: .venv/installed-dev
	sh scripts/system-packages.sh corpus
	$(BIN)/pip install --quiet -e '.[benchmark]'
	$(BIN)/python -m benchmarks $(CORPUS) $(FLAGS)

train: .venv/installed-dev
	sh scripts/system-packages.sh corpus
	sh scripts/system-packages.sh train
	$(BIN)/pip install --quiet -e '.[train]'
	$(BIN)/python -m training $(CORPUS) $(FLAGS)
	cp build/training/mender.onnx ocrmypdf_lineclean/cleaning/restore/
	cp build/training/baselines.onnx ocrmypdf_lineclean/cleaning/align/
	cp build/training/boxes.onnx build/training/box_gate.onnx ocrmypdf_lineclean/cleaning/rules/
	cp build/training/reader.onnx ocrmypdf_lineclean/reocr/readers/
	cp build/training/layout.npz ocrmypdf_lineclean/layout/
	$(BIN)/python -m benchmarks.rounds $(CORPUS) build/training

train-scorer: .venv/installed-dev
	sh scripts/system-packages.sh corpus
	sh scripts/system-packages.sh train
	$(BIN)/pip install --quiet -e '.[train]'
	$(BIN)/python -m training.scorer $(CORPUS) $(FLAGS)
	cp build/scorer/scorer.npz ocrmypdf_lineclean/reocr/

.venv/installed: pyproject.toml scripts/system-packages.sh
	sh scripts/system-packages.sh run
	"$$(sh scripts/system-packages.sh python)" -m venv .venv
	@echo "Installing this package and its Python dependencies into .venv"
	$(BIN)/pip install --quiet -e .
	@touch $@

.venv/installed-dev: .venv/installed
	sh scripts/system-packages.sh test
	@echo "Installing the test tools into .venv"
	$(BIN)/pip install --quiet -e '.[dev]'
	@touch $@
