namespace IndivCtstm.Tests.Reports;

/// <summary>A model in which every name is something that a page or a spreadsheet might take for an instruction.</summary>
internal static class Awkward
{
    public static string[] Strategies { get; } = ["<b>A&B</b>", "</script>", "=1+1", "'quoted' <!--"];

    public static Model Model { get; } = Build();

    public static DecisionAnalysis Analysis { get; } = Simulation.Run(Model).Analyse();

    private static Model Build()
    {
        var model = new ModelBuilder("<i>Title</i> & </title>") { Horizon = 10, PatientCount = 200, Samples = 200, Currency = "<u>$" };
        State well = model.State("<well>"), ill = model.State("2020"), dead = model.State("__proto__");
        model.Patients(Table.FromRows(new { group = "</option>", risk = 1 }, new { group = "@older", risk = 2 }));
        Expr dose = model.StrategyVariable("dose", Strategies.Select((name, k) => (name, (Expr)k)));
        Expr hr = model.Parameter("hr", Prior.LogNormal(-0.2, 0.15));
        model.Transition(well, ill, Survival.Exponential(0.2 * Expr.Named("risk") * hr.Pow(dose)));
        model.Transition(ill, well, Survival.Exponential(0.1));
        model.Transition(ill, ill, Survival.Exponential(0.1));
        model.Transition(ill, dead, Survival.Exponential(0.3));
        model.Utility.PerYear(well, 0.9).PerYear(ill, model.Parameter("u", Prior.Beta(6, 4)));
        model.Cost("<img src=x>").AtStart(12_000 * dose).PerYear(ill, 500);
        model.ParameterGroup("<s>both</s>", "hr", "u");
        model.Scenario("-<em>short</em>").Horizon(5);
        return model.Build();
    }
}
