"""Rerun the paper's Tables 1 and 2 into nbs/results/tables.json. Run it with `make tables`."""

from records import save

from graphlasso_nb.experiments.reproduction import run_trials

if __name__ == "__main__":
    trials = run_trials(draws=20, progress=True).round(4)
    save("tables", {"trials": trials.to_dict("list")})
