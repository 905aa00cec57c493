# A small model to start from: a drug that delays an illness. The numbers are made up. Time is in years.
# Try "ctstm check model.yaml", then "ctstm run model.yaml --out results".
format: 1
name: Illness and death
currency: £

# Everyone starts in the first state. A state with no way out is death.
states: [well, ill, dead]

# The first strategy is the comparator. Formulas below read its variables.
strategies:
  usual care: {treated: 0}
  drug: {treated: 1}

# Each row is simulated count / rows times. For your own patients, put "file: patients.csv" in place of the rows.
patients:
  count: 2000
  rows:
    - {age: 60}
    - {age: 70}

# A parameter is a number, a formula or a distribution. The base case uses a distribution's mean.
parameters:
  hr: {dist: lognormal, meanlog: -0.36, sdlog: 0.1}
  u_ill: {dist: beta, mean: 0.6, se: 0.05}
  c_ill: {dist: gamma, mean: 6000, se: 900}
  price: 1000

# Hazards run on the time since entering the state. "forward" is the time since the start.
clock: reset
transitions:
  - {from: well, to: ill, dist: weibull_ph, shape: 1.3, scale: exp(-5 + 0.03 * age), hazard_ratio: hr ^ treated}
  # Background mortality runs on the patient's age, whatever the state.
  - {from: [well, ill], to: dead, dist: gompertz, shape: 0.09, rate: 0.00004, clock: age}
  # Two transitions between the same states add their hazards.
  - {from: ill, to: dead, dist: exponential, rate: 0.2}

# Values under "states" are per year. Those under "on_entry" are paid once.
utility:
  states: {well: 0.9, ill: u_ill}
costs:
  drug: {states: {well: price * treated}}
  care: {states: {ill: c_ill}, on_entry: {dead: 8000}}

discounting: {qalys: 0.035, costs: 0.035, convention: annual}
horizon: 40

# The willingness to pay per QALY, and the size of the probabilistic sensitivity analysis; 0 runs the base case alone.
threshold: 30000
samples: 1000
