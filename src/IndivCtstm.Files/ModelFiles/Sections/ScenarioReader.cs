namespace IndivCtstm.Files;

/// <summary>Reads a named variant of the model.</summary>
internal static class ScenarioReader
{
    public static void Read(Entry entry, Reading reading)
    {
        Fields fields = reading.Fields(entry.Value, Shapes.Scenario);
        OverrideDefinition[] overrides = [.. (fields["set"]?.Entries("names with values, such as {hr: 0.8}") ?? []).SelectMany(one => Overrides(one, reading))];
        if (overrides.GroupBy(one => one.Name).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new ModelException(twice.Last().Place, $"\"{twice.Key}\" is set a second time, after {twice.First().Place}; a scenario may set it once.");
        }

        var scenario = new ScenarioDefinition(entry.Name, entry.Place)
        {
            Overrides = [.. overrides],
            Horizon = fields["horizon"]?.Number(),
            Discounting = fields["discounting"] is { } rates ? ModelReader.Discounting(rates, reading.Definition.Discounting, reading) : null,
        };
        reading.Definition = reading.Definition with { Scenarios = reading.Definition.Scenarios.Add(scenario) };
    }

    // {price: {new: 500}} is price[new], and {failure: {age: 0}} is failure.age.
    private static IEnumerable<OverrideDefinition> Overrides(Entry entry, Reading reading)
    {
        bool isVariable = reading.Definition.Variables.Exists(variable => variable.Name == entry.Name);
        return entry.Value is Mapping { Pairs.Count: > 0 } parts
            ? parts.Pairs.Select(part => One(isVariable ? $"{entry.Name}[{part.Name}]" : $"{entry.Name}.{part.Name}", part))
            : [One(entry.Name, entry)];

        OverrideDefinition One(string name, Entry given) => new(ParameterReader.Spelling(name, reading), reading.ExprOrText(given.Value), given.Place);
    }
}
