# A three-state model to start from: a drug that delays an illness. Every number is made up.
#
#   ctstm check model.yaml              finds faults, and describes the model
#   ctstm run model.yaml --out results  runs it, and writes results/report.html
#
# Time is in years. Indent with spaces. Anything after a # is a comment.
format: 1
name: Illness and death
currency: £

# Patients start in the first state. A state with no way out is death.
states: [well, ill, dead]

# Each strategy gives values to variables of your choice, which expressions can read. The first is the comparator.
strategies:
  usual care: {treated: 0}
  drug: {treated: 1}

# How many patients to simulate, and who they are. For many rows, write file: patients.csv in place of rows.
patients:
  count: 1000
  rows:
    - {age: 60}

# A parameter is a number, an expression or a distribution. The base case uses a distribution's mean,
# and each sample of the probabilistic analysis (PSA) draws from it.
parameters:
  onset_rate: {dist: gamma, mean: 0.08, se: 0.01}
  hazard_ratio: {dist: lognormal, meanlog: log(0.7), sdlog: 0.1}
  u_well: {dist: beta, mean: 0.85, se: 0.02}
  u_ill: {dist: beta, mean: 0.6, se: 0.05}
  care_cost: {dist: gamma, mean: 4000, se: 800}
  # Fixed in the PSA, and moved from low to high in a one-way analysis.
  drug_price: {value: 2000, low: 1500, high: 2500}

# The transitions out of a state compete: whichever comes first happens.
transitions:
  # A constant hazard. The ratio to the power of treated is 1 under usual care.
  - from: well
    to: ill
    dist: exponential
    rate: onset_rate
    hazard_ratio: hazard_ratio ^ treated
  # Death from the illness. With clock: reset, the hazard depends on the time since entering the state.
  - {from: ill, to: dead, dist: weibull, shape: 1.3, scale: 6, clock: reset}
  # Death from other causes depends on the patient's age. It adds to the hazard above.
  - {from: [well, ill], to: dead, dist: gompertz, shape: 0.09, rate: 0.00004, clock: age}

# Values under states are per year. States that are left out have 0.
utility:
  states: {well: u_well, ill: u_ill}

# Name the cost categories as you like: each is reported by itself.
costs:
  drug:
    states: {well: drug_price * treated}
  care:
    states: {ill: care_cost}
  end of life:
    on_entry: {dead: 8000}  # paid once

discounting: {qalys: 0.035, costs: 0.035, convention: annual}
horizon: 40
threshold: 30000  # the willingness to pay for a QALY
samples: 1000  # PSA samples; 0 runs the base case alone

# Variants of the model, each with only what differs.
scenarios:
  half price:
    set: {drug_price: drug_price / 2}
  ten years:
    horizon: 10
