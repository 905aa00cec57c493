using System.Text.Json.Nodes;
using IndivCtstm.Files;

namespace IndivCtstm.Tests.Fitting;

public sealed class ReferenceFitTests
{
    public static TheoryData<string> Sets => [.. References.Sets.Select(set => set.Text("name")!)];

    [Theory, MemberData(nameof(Sets))]
    public void Maxima_standard_errors_and_predictions_are_flexsurvs_and_a_model_gets_the_same_curve(string name)
    {
        Table data = References.Data(name);
        Assert.All(References.Set(name).Items("models"), model =>
        {
            FittedCurve fit = Assert.Single(SurvivalFits.Fit(data, References.Options(model)).Fits);
            Assert.Equal((double)model["loglik"]!, fit.LogLikelihood!.Value, 1e-6);
            Assert.Equal((double)model["aic"]!, fit.Aic!.Value, 1e-5);
            Assert.Equal(model.Items("names").Select(one => (string)one!), fit.Coefficients.Select(one => one.Name));
            foreach (var (found, estimate, error) in fit.Coefficients.Zip(model.Numbers("coefficients"), model.Numbers("se")))
            {
                Assert.Equal(estimate, found.Estimate, 1e-3 * error);
                Assert.Equal(error, found.Se, 1e-3 * error);
            }

            Assert.All(model.Items("predictions"), prediction => AssertPredicts(fit, prediction));
        });
    }

    [Fact]
    public void Means_and_medians_are_those_of_the_formulas()
    {
        SurvivalFits fits = SurvivalFits.Fit(
            References.Data("plateau"), new() { Unit = TimeUnit.Months, Families = ["weibull", "lognormal", "loglogistic", "gompertz"] });
        (double Mean, double Median, double First, double Second) Of(FittedCurve fit)
        {
            var curve = new IndivCtstm.Fitting.AverageCurve(fit.Model, [(fit.Linked(0), 1)]);
            return (curve.Mean(50), curve.Median(50), fit.Coefficients[0].Estimate, fit.Coefficients[1].Estimate);
        }

        var (weibull, logNormal, logLogistic) = (Of(fits["weibull"]), Of(fits["lognormal"]), Of(fits["loglogistic"]));
        Curve.AssertClose(
            Math.Exp(weibull.Second) * MathNet.Numerics.SpecialFunctions.Gamma(1 + Math.Exp(-weibull.First)), weibull.Mean, 1e-7);
        Curve.AssertClose(Math.Exp(logNormal.First + (Math.Exp(2 * logNormal.Second) / 2)), logNormal.Mean, 1e-7);
        Curve.AssertClose(Math.Exp(logNormal.First), logNormal.Median, 1e-9);

        // A log-logistic shape below 1 and a falling Gompertz have no mean. Just above 1, most of the mean is far out.
        Assert.Equal((true, double.PositiveInfinity), (logLogistic.First < 0, logLogistic.Mean));
        Assert.Equal(double.PositiveInfinity, Of(fits["gompertz"]).Mean);
        var heavy = new IndivCtstm.Fitting.AverageCurve(fits["loglogistic"].Model, [([Math.Log(1.02), 0], 1)]);
        Curve.AssertClose(Math.PI / 1.02 / Math.Sin(Math.PI / 1.02), heavy.Mean(1), 1e-6);
    }

    private static void AssertPredicts(FittedCurve fit, JsonNode prediction)
    {
        Table patient = References.Patient(prediction);
        double[] times = prediction.Numbers("times");
        ResultTable<CurvePrediction> found = fit.Predict(times, patient);
        Assert.Equal(prediction.Numbers("survival"), found.Select(row => row.Survival), (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.Equal(prediction.Numbers("hazard"), found.Select(row => row.Hazard), (a, b) => Math.Abs(a - b) < 1e-3 * a);
        Assert.Equal(
            prediction.Numbers("rmst"),
            fit.Predict(prediction.Numbers("rmst_times"), patient).Select(row => row.RestrictedMean),
            (a, b) => Math.Abs(a - b) < 1e-4 * a);

        var builder = new ModelBuilder("fitted") { Clock = Clock.Reset, Horizon = times[^1] / 12 };
        builder.Patients(patient);
        builder.Transition(builder.State("alive"), builder.State("dead"), builder.Fitted(fit));
        RunOptions options = new() { Engine = Engine.Cohort, Cycle = new(0.5, CountAt.End), Times = [.. times.Select(time => time / 12)] };
        Assert.Equal(
            found.Select(row => row.Survival),
            Simulation.Run(builder.Build(), options).StateProbabilities.Where(row => row.State == "alive").Select(row => row.Mean),
            (a, b) => Math.Abs(a - b) < 1e-9);
    }
}
