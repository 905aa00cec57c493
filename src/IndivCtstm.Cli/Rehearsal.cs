using System.Security.Cryptography;
using IndivCtstm.Analysis;
using IndivCtstm.Files;
using IndivCtstm.Files.ModelFiles.Expressions;
using IndivCtstm.Shards;
using IndivCtstm.Tabulation;

namespace IndivCtstm.Cli;

/// <summary>Runs a tiny model on an idle core while the command reads its own, and throws the results away.</summary>
/// <remarks>Most of a short command's time goes on loading and compiling code at its first use, which this does beforehand.</remarks>
internal static class Rehearsal
{
    /// <summary>Starts one, unless the command simulates nothing or may have been given a single core.</summary>
    public static void StartFor(string[] arguments)
    {
        bool simulates = arguments is ["run" or "verify" or "oneway" or "twoway" or "scenarios" or "threshold" or "evsi", _, ..];
        bool Has(string flag) => Array.Exists(arguments, argument => argument.StartsWith(flag, StringComparison.Ordinal));
        if (simulates && Environment.ProcessorCount > 1 && !Has("--threads"))
        {
            bool writes = Has("--out");
            new Thread(() => Run(writes ? Stream.Null : null)) { IsBackground = true, Name = "IndivCtstm rehearsal" }.Start();
        }
    }

    /// <summary>Goes through a run, and through the writing of its files if there is anywhere to write them.</summary>
    public static Results Run(Stream? files)
    {
        ExpressionParser.Parse("exp(a + b * (c == 1))", null);
        Results results = Simulation.Run(TinyModel(), new() { Threads = 1 });
        DecisionAnalysis analysis = results.Analyse();
        if (files is not null)
        {
            // The report first, because the command will come to it last.
            SHA256.HashData([]);
            Report.Write(analysis, files);
            using var text = new StreamWriter(files, leaveOpen: true);
            foreach (var (_, table) in AnalysisTables.Of(analysis))
            {
                Csv.Write(text, table);
            }

            SavedRun.Save(results.Run, files, RunHeader.Of(results.Run.Plan));
        }

        return results;
    }

    // It has what most models have, and no more, since a part that the real one lacks is time lost.
    private static Model TinyModel()
    {
        var model = new ModelBuilder("rehearsal") { Clock = Clock.Forward, Horizon = 3, PatientCount = 16, Samples = 40 };
        State well = model.State("well"), ill = model.State("ill"), dead = model.State("dead");
        Expr treated = model.StrategyVariable("treated", ("old", 0), ("new", 1));
        Expr ratio = Expr.Exp(treated * model.Parameter("effect", Prior.Normal(-0.5, 0.3)));
        model.Transition(well, ill, Survival.Weibull(1.2, 2 / ratio));
        model.Transition(ill, well, Survival.Exponential(1));
        model.Transition([well, ill], dead, Survival.PiecewiseExponential([0, 1], [0.1, 0.2]));
        model.Utility.PerYear(well, 1).PerYear(ill, model.Parameter("utility", Prior.Beta(6, 4)));
        model.Cost("care").AtStart(1_000 * treated).PerYear(ill, model.Parameter("cost", Prior.GammaFromMean(2_000, 400)));
        model.Discounting = new() { Qalys = 0.035, Costs = 0.035 };
        return model.Build();
    }
}
