using System.Text.RegularExpressions;
using IndivCtstm.Cli;
using IndivCtstm.Files;

namespace IndivCtstm.Tests;

public sealed partial class OtherCommandTests : IDisposable
{
    private readonly TempFolder temp = new();

    public static TheoryData<string> Examples => [.. Directory.GetDirectories(Repository.At("data"))
        .Where(folder => File.Exists(Path.Combine(folder, "model.yaml"))).Select(folder => Path.GetFileName(folder))];

    private string Model => field ??= temp.Write("model.yaml", Ctstm.Simple);

    public void Dispose() => temp.Dispose();

    [Fact]
    public void Every_command_has_examples_that_parse_and_flags_that_are_in_the_manual()
    {
        var root = Commands.Root(new(TextWriter.Null, TextWriter.Null));
        string manual = File.ReadAllText(Repository.At("docs", "command.md")) + File.ReadAllText(Repository.At("docs", "clusters.md"));
        foreach (var command in root.Subcommands)
        {
            string[] examples = Assert.IsType<Subcommand>(command).Examples;
            Assert.Contains(
                $"Examples:\n  {examples[0]}\n",
                Ctstm.Run(command.Name, "--help").Succeeded().Output,
                StringComparison.Ordinal);
            Assert.All(examples, example => Assert.Empty(root.Parse(example["ctstm ".Length..]).Errors));
        }

        Assert.All(
            root.Subcommands.Where(command => manual.Contains($"`ctstm {command.Name} ", StringComparison.Ordinal))
                .SelectMany(command => command.Options),
            flag => Assert.Contains($"`{flag.Name}", manual, StringComparison.Ordinal));
    }

    [Fact]
    public void The_bare_command_helps_and_a_wrong_one_is_an_input_fault()
    {
        Assert.Contains("Examples:", Ctstm.Run().Succeeded().Output, StringComparison.Ordinal);
        Ctstm.Run("--version").Succeeded();
        Ctstm.Run("rnu", "model.yaml").Refused("did you mean \"run\"");
        Ctstm.Run("run", "--resum").Refused("did you mean \"--resume\"");
        Ctstm.Run("submit", "model.yaml", "--sbatch=--account=hta").Refused("'--shards' is required");
        Ctstm.Run("run").Refused("ctstm run --help");
    }

    [Fact]
    public void A_fault_of_our_own_is_one_line_and_exit_1()
    {
        Ran ran = Ctstm.Run(terminal => terminal with { Slurm = (_, _, _, _) => throw new InvalidCastException("oops") }, "submit", Model,
            "--out", temp.At("out"), "--shards", "2");
        Assert.Equal(1, ran.Code);
        Assert.Contains("InvalidCastException: oops", ran.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", ran.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Check_describes_a_model_as_the_flags_leave_it()
    {
        string output = Ctstm.Run("check", Model, "--samples", "5000000", "--set", "price=7").Succeeded().Output;
        Assert.All(
            ["5,000,000 PSA samples", "dead (dead)", "beta(mean 0.8, se 0.05)", "exponential(rate rate * 0.5 ^ treated)", "price  7",
                "No faults found."],
            part => Assert.Contains(part, output, StringComparison.Ordinal));
    }

    [Fact]
    public void Check_gives_all_faults_at_once()
    {
        string text = Ctstm.Simple.Replace("to: dead", "to: daed", StringComparison.Ordinal)
            .Replace("alive: u}", "alive: uu}", StringComparison.Ordinal);
        Ctstm.Run("check", temp.Write("bad.yaml", text)).Refused("bad.yaml:6:", "\"daed\"", "bad.yaml:7:", "\"uu\"");
    }

    [Fact]
    public void Verify_shows_both_engines_side_by_side() =>
        Assert.Matches(@"usual +life_years +0 +4\.32\d* +[\d.e-]+ +4\.3233 [^$]*The engines agree",
            Ctstm.Run("verify", Model, "--patients", "50000").Succeeded().Output);

    [Fact]
    public void Verify_fails_when_the_engines_disagree()
    {
        Model model = ModelFile.Read(Model);
        var unlike = new Verification(
            Simulation.Run(model.With("rate", 0.22), new() { Patients = 50_000 }), Simulation.Run(model, new() { Engine = Engine.Exact }));
        using var output = new StringWriter();
        Assert.Equal(1, new VerifyCommand(new(output, TextWriter.Null)).Show("model", unlike));
        Assert.Matches("usual +life_years .* DISAGREES", output.ToString());
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void New_lists_each_example_and_writes_it_whole_but_only_once(string example)
    {
        Assert.Contains($"  {example}  ", Ctstm.Run("new").Succeeded().Output, StringComparison.Ordinal);
        Ctstm.Run("new", example, "--out", temp.Path).Succeeded();
        Ctstm.Run("check", temp.At("model.yaml")).Succeeded();
        temp.Write("model.yaml", "mine");
        Ctstm.Run("new", example, "--out", temp.Path).Refused("will not be overwritten");
        Assert.Equal("mine", File.ReadAllText(temp.At("model.yaml")));
    }

    [Fact]
    public void New_refuses_an_unknown_example() => Ctstm.Run("new", "hipp").Refused("did you mean \"hip\"");

    // A yaml block replaces the model's keys of the same names. A console block is commands, each with lines that it must print.
    [Fact]
    public void The_tutorial_does_what_it_says()
    {
        Dictionary<string, string> keys = [];
        int commands = 0;
        foreach (Match block in Blocks().Matches(File.ReadAllText(Repository.At("docs", "tutorial.md"))))
        {
            string text = block.Groups[2].Value;
            if (block.Groups[1].Value == "yaml")
            {
                TopLevelKeys().Split(text).Where(part => part.Length > 0).ToList().ForEach(part => keys[part.Split(':')[0]] = part);
                temp.Write("model.yaml", string.Concat(keys.Values));
            }
            else if (block.Groups[1].Value == "csv")
            {
                temp.Write("patients.csv", text);
            }
            else
            {
                foreach (string[] lines in ("\n" + text).Split("\n$ ctstm ")[1..].Select(command => command.Split('\n')))
                {
                    Ran ran = Ctstm.Run([.. lines[0].Split(' ').Select(word => word is "model.yaml" or "results" ? temp.At(word) : word)]);
                    string printed = Spaces().Replace(ran.Output + ran.Error, " ");
                    Assert.All(lines[1..].Where(line => line != "..."), line => Assert.Matches(Roughly(line), printed));
                    Assert.Equal(lines[1].StartsWith("model.yaml:", StringComparison.Ordinal) ? 2 : 0, ran.Code);
                    commands++;
                }
            }
        }

        Assert.True(commands >= 6);
    }

    // Three dots stand for anything.
    private static string Roughly(string line) =>
        Regex.Escape(Spaces().Replace(line.Trim(), " ")).Replace(@"\.\.\.", ".*", StringComparison.Ordinal);

    [GeneratedRegex("```(yaml|csv|console)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Blocks();

    [GeneratedRegex("(?m)^(?=[a-z_]+:)")]
    private static partial Regex TopLevelKeys();

    [GeneratedRegex(" +")]
    private static partial Regex Spaces();
}
