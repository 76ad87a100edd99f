# %% [markdown]
# # A matched study
#
# Does a treatment lower blood pressure? Older and heavier people were likelier to get it,
# so the plain means mislead. We give each treated person the most similar control.
#
# Open this file as a notebook (VS Code, or Jupyter with Jupytext), or run it as a script.

# %%
import numpy as np
import pandas as pd

import dimer

# Simulated people, in whom the treatment lowers the pressure by 5.
rng = np.random.default_rng(1)
n = 600
people = pd.DataFrame({"age": rng.normal(50, 10, n).round(), "bmi": rng.normal(26, 4, n).round(1)})
people.index = pd.Index([f"P{k:03}" for k in range(n)])
people["treated"] = (rng.logistic(size=n) < (people.age - 50) / 12 + (people.bmi - 26) / 8 - 2).astype(int)
people["pressure"] = 80 + 0.7 * people.age + 0.6 * people.bmi - 5 * people.treated + rng.normal(0, 2, n)
print(people.groupby("treated").mean().round(1))

# %% [markdown]
# It seems to do little. One call makes as many pairs as can be within 3 years of age, at
# the least total distance, and proves that no others do better.

# %%
result = dimer.solve(
    people,
    group="treated",
    covariates=["age", "bmi"],
    metric="mahalanobis",
    caliper={"age": 3},
    match="maximum",
    annotate=True,
)
print(result)
print(result.balance)

# %% [markdown]
# Pairs hold the frame's own labels, so they select its rows. `result.annotated` is the frame with
# a column that partners share.

# %%
matched = people.loc[[person for pair in result.pairs for person in pair]]
means = matched.groupby("treated").mean()
print(means.round(1))
print(f"Estimated effect: {means.pressure[1] - means.pressure[0]:.1f}")

# %% [markdown]
# Anyone with the data can check the proof, without solving. In a notebook, a picture that ends a cell shows.

# %%
print(dimer.verify(people, result.certificate).status)
dimer.draw(people, group="treated", covariates=["age", "bmi"], metric="euclidean", match="maximum")
