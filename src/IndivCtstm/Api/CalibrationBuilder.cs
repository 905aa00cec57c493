using IndivCtstm.Definitions;

namespace IndivCtstm;

/// <summary>Gives a calibration its targets.</summary>
public sealed class CalibrationBuilder
{
    private readonly ModelBuilder model;

    internal CalibrationBuilder(ModelBuilder model) => this.model = model;

    internal CalibrationDefinition Given
    {
        get => model.Definition.Calibration!;
        set => model.Definition = model.Definition with { Calibration = value };
    }

    /// <summary>Names the strategy under which the targets were observed; by default the first.</summary>
    public CalibrationBuilder Strategy(string name)
    {
        Given = Given with { Strategy = new(name, null) };
        return this;
    }

    /// <summary>Gives the saved posterior of this calibration, which runs then use in place of the priors.</summary>
    public CalibrationBuilder Draws(Table posterior)
    {
        Given = Given with { Draws = posterior };
        return this;
    }

    /// <summary>Adds a target for the share of patients who are in any of some states at a time.</summary>
    public TargetBuilder Share(double time, params IEnumerable<State> states) =>
        Add(TargetKind.Share, time, states.Select(one => one.Name));

    /// <summary>Adds a target for an outcome per patient, undiscounted, up to a time.</summary>
    public TargetBuilder Outcome(double time, string name) => Add(TargetKind.Outcome, time, [name]);

    /// <summary>Adds a target for an event up to a time: its count per patient as an estimate, or who has ever had it as a count.</summary>
    public TargetBuilder Event(double time, string name) => Add(TargetKind.Event, time, [name]);

    /// <summary>Adds a target for a track's mean among the living at a time.</summary>
    public TargetBuilder Track(double time, string name) => Add(TargetKind.Track, time, [name]);

    private TargetBuilder Add(TargetKind kind, double time, IEnumerable<string> names)
    {
        Given = Given with { Targets = Given.Targets.Add(new(kind, [.. names], time, null)) };
        return new(this, Given.Targets.Count - 1);
    }
}

/// <summary>Says what was observed for a target. It needs <see cref="Events"/> or <see cref="Estimate"/>.</summary>
public sealed class TargetBuilder
{
    private readonly CalibrationBuilder calibration;
    private readonly int index;

    internal TargetBuilder(CalibrationBuilder calibration, int index) => (this.calibration, this.index) = (calibration, index);

    private TargetDefinition Target => calibration.Given.Targets[index];

    /// <summary>Some events out of a number of people, with a binomial likelihood.</summary>
    public TargetBuilder Events(double events, double of) => Set(Target with { Count = (events, of) });

    /// <summary>A value with its standard error, with a normal likelihood.</summary>
    public TargetBuilder Estimate(double value, double se) => Set(Target with { Estimate = (value, se) });

    /// <summary>Takes a share of those in some states, such as the living, rather than of everyone.</summary>
    public TargetBuilder Among(params IEnumerable<State> states) => Set(Target with { Among = [.. states.Select(state => state.Name)] });

    /// <summary>Takes one group of patients rather than everyone.</summary>
    public TargetBuilder Group(string name) => Set(Target with { Group = name });

    /// <summary>Names the target in results.</summary>
    public TargetBuilder Named(string name) => Set(Target with { Label = name });

    private TargetBuilder Set(TargetDefinition target)
    {
        calibration.Given = calibration.Given with { Targets = calibration.Given.Targets.SetItem(index, target) };
        return this;
    }
}
