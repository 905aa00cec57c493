namespace IndivCtstm;

/// <summary>What each engine needs of a model, and what it cannot do.</summary>
internal static class EngineRules
{
    public static void Check(CompiledModel model, Engine engine, Cycle? cycle, int samples)
    {
        var faults = new FaultList();
        string name = engine.ToString().ToLowerInvariant();
        foreach (BoundPrior prior in model.Priors.Where(prior => prior.Prior.SuppliedRows < samples))
        {
            faults.Add(
                prior.Place,
                $"parameter \"{prior.Name}\" has {prior.Prior}; it needs a row for each of the {Words.Count(samples)} samples.");
        }

        foreach (HealthState state in model.States)
        {
            Dependence depends = model.Depends(state);
            string? place = state.Exits.FirstOrDefault(exit => (exit.Depends & Refused(engine)) != 0)?.Place
                ?? model.Definition.PlaceOf("engine");
            if (engine != Engine.Cohort && Array.Find(state.Exits, exit => exit.Kind is ExitKind.Probability or ExitKind.Rest) is { } exit)
            {
                faults.Add(
                    exit.Place,
                    $"{exit.Name}: a probability is for the cohort engine; the {name} engine needs a dist. Set engine: cohort, or give one."
                );
            }
            else if ((depends & Refused(engine)) is var refused and not 0)
            {
                faults.Add(
                    place,
                    (refused & (Dependence.Cycle | Dependence.StateCycle)) != 0
                        ? $"state \"{state.Name}\" reads cycle or state_cycle, which only the cohort engine has; the {name} engine needs a clock or a schedule."
                        : $"state \"{state.Name}\" uses {(refused.HasFlag(Dependence.Visits) ? "visits" : "a since clock")}, which the {name} engine cannot follow; use the individual engine."
                );
            }
        }

        if (engine != Engine.Individual && model.Covariates is [var drawn, ..])
        {
            faults.Add(
                model.Definition.PlaceOf("patients"),
                $"\"{drawn.Name}\" is a drawn covariate, which the {name} engine cannot follow; use the individual engine, or list the patients as weighted rows."
            );
        }

        if (engine == Engine.Cohort)
        {
            faults.Try(() => _ = new CycleGrid(model, cycle));
            Array.ForEach(model.States, state => CheckCohortExits(model, state, faults));
        }

        faults.ThrowIfAny();
    }

    private static Dependence Refused(Engine engine) =>
        (engine == Engine.Cohort ? 0 : Dependence.Cycle | Dependence.StateCycle)
        | (engine == Engine.Individual ? 0 : Dependence.Visits | Dependence.Since);

    private static void CheckCohortExits(CompiledModel model, HealthState state, FaultList faults)
    {
        Exit[] given = [.. state.Exits.Where(exit => exit.Kind != ExitKind.MaxAge)];
        int probabilities = given.Count(exit => exit.Kind is ExitKind.Probability or ExitKind.Rest);
        if (probabilities > 0 && probabilities < given.Length)
        {
            faults.Add(
                given[^1].Place,
                $"state \"{state.Name}\" has transitions with a probability and with a dist; all of one state's must be of one kind.");
        }

        if (
            Enumerable
                .Range(0, model.Strategies.Length)
                .Any(strategy => given.Count(exit => exit.Kind == ExitKind.Rest && exit.IsIn(strategy)) > 1))
        {
            faults.Add(given[^1].Place, $"state \"{state.Name}\" has more than one transition with probability rest; it may have one.");
        }

        foreach (Exit exit in given.Where(exit => exit.IsStay && exit.OnTransition.Length > 0))
        {
            faults.Add(
                exit.Place,
                $"{exit.Name}: a value is paid on this transition, but a probability of staying put is no move; give it under states.");
        }
    }
}
