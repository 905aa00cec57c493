# Total hip replacement (Briggs, Claxton and Sculpher 2006) as a cohort model in yearly cycles, for ten subgroups by age and sex.
# It counts and discounts as hesim does. HipSubgroups.cs is the same model in C#.
format: 1
name: Total hip replacement by subgroup
currency: £
engine: cohort
states: [primary, successful primary, revision, successful revision, death]

# The first strategy is the comparator. np1 is 1 for the new prosthesis.
strategies:
  standard: {np1: 0, price: 394}
  new: {np1: 1, price: 579}

# A row for each subgroup. Results are given for each, and for all of them by their weights.
patients: {file: patients.csv}

# mortality(age, sex) reads the last band of ages that starts at or below the age.
tables:
  mortality: {file: mortality.csv, band: age, keys: [sex], value: probability}

parameters:
  operative_primary: {dist: beta, alpha: 2, beta: 98}
  operative_revision: {dist: beta, alpha: 2, beta: 98}
  re_revision: {dist: beta, alpha: 4, beta: 96}
  # cycle is 1 for the step from time 0, so this is the age at the end of the cycle.
  background: mortality(age + cycle, sex)
  # The coefficients of a Weibull regression of the time to failure, with their covariance.
  failure:
    dist: mvnormal
    mean: {lngamma: 0.3740968, cons: -5.490935, age: -0.0367022, male: 0.768536, np1: -1.344474}
    covariance:
      - [0.002251512, -0.005691, 2.8e-08, 5.1e-06, 0.000259]
      - [-0.005691, 0.04321908, -0.000783, -0.007247, -0.000642]
      - [2.8e-08, -0.000783, 2.715661e-05, 3.3e-05, -0.000111]
      - [5.1e-06, -0.007247, 3.3e-05, 0.01189539, 0.000184]
      - [0.000259, -0.000642, -0.000111, 0.000184, 0.1463686]
  male: sex == 'Male'
  failure_shape: exp(failure.lngamma)
  failure_scale: exp(failure.cons + failure.age * age + failure.male * male + failure.np1 * np1)
  u_primary: {dist: beta, mean: 0.85, se: 0.03}
  u_revision: {dist: beta, mean: 0.30, se: 0.03}
  u_revised: {dist: beta, mean: 0.75, se: 0.04}
  revision_cost: {dist: gamma, mean: 5294, se: 1487}

# Probabilities are per cycle. rest is 1 minus the state's others; without it, what is left over stays in the state.
transitions:
  - {from: primary, to: death, probability: operative_primary}
  - {from: primary, to: successful primary, probability: rest}
  - from: successful primary
    to: revision
    probability: 1 - exp(failure_scale * ((cycle - 1) ^ failure_shape - cycle ^ failure_shape))
  - {from: [successful primary, successful revision], to: death, probability: background}
  - {from: revision, to: death, probability: operative_revision + background}
  - {from: revision, to: successful revision, probability: rest}
  - {from: successful revision, to: revision, probability: re_revision}

# Values under states are per year. States that are left out have 0.
utility:
  states: {successful primary: u_primary, revision: u_revision, successful revision: u_revised}
costs:
  prosthesis: {at_start: price}
  medical: {states: {revision: revision_cost}}

discounting: {qalys: 0.015, costs: 0.06}
cycle: {length: 1, count_at: end}  # trapezoid would be the half-cycle correction
horizon: 60
samples: 500  # PSA samples; 0 runs the base case alone
