# Total hip replacement (Briggs, Claxton and Sculpher 2006), in continuous time. Hip.cs is the same model in C#.
# Is a new prosthesis that fails less often worth its higher price? Time is in years.
format: 1
name: Total hip replacement
currency: £
states: [primary, successful primary, revision, successful revision, death]

# The first strategy is the comparator. np1 is 1 for the new prosthesis.
strategies:
  standard: {np1: 0, price: 394}
  new: {np1: 1, price: 579}
patients: {count: 1000, rows: [{age: 60, sex: Female}]}

# The base case uses each distribution's mean, and each PSA sample draws from it.
parameters:
  operative_mortality: {dist: beta, alpha: 2, beta: 98}
  operative_rate: prob_to_rate(operative_mortality)
  re_revision: {dist: beta, alpha: 4, beta: 96}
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

# Hazards are functions of the time since the first operation.
clock: forward
transitions:
  - {from: primary, to: successful primary, dist: exponential, rate: 2}
  - {from: primary, to: death, dist: exponential, rate: operative_rate}
  - {from: successful primary, to: revision, dist: weibull_ph, shape: failure_shape, scale: failure_scale}
  # A revision lasts exactly a year.
  - {from: revision, to: successful revision, dist: fixed, after: 1}
  - {from: successful revision, to: revision, dist: exponential, rate: prob_to_rate(re_revision)}
  # Death from other causes, for a woman of 60: the rate rises at 65, 75 and 85.
  - from: [successful primary, successful revision]
    to: death
    dist: piecewise_exponential
    times: [0, 5, 15, 25]
    rates: [0.0067, 0.0193, 0.0535, 0.1548]
  - from: revision
    to: death
    dist: piecewise_exponential
    times: [0, 5, 15, 25]
    rates: [0.0067 + operative_rate, 0.0193 + operative_rate, 0.0535 + operative_rate, 0.1548 + operative_rate]

# Values under states are per year. States that are left out have 0.
utility:
  states: {successful primary: u_primary, revision: u_revision, successful revision: u_revised}
costs:
  prosthesis: {at_start: price}
  medical: {states: {revision: revision_cost}}

discounting: {qalys: 0.015, costs: 0.06}
horizon: 60
max_age: 120
samples: 500  # PSA samples; 0 runs the base case alone
