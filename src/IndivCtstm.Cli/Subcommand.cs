using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace IndivCtstm.Cli;

/// <summary>A subcommand, with the command lines that its help ends on.</summary>
internal sealed class Subcommand(string name, string description, params string[] examples) : Command(name, description)
{
    public string[] Examples => examples;
}

/// <summary>The usual help, and then examples: all of a subcommand's, or the first of each.</summary>
internal sealed class HelpWithExamples(HelpAction usual) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        int code = usual.Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        TextWriter output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        foreach (string example in (command as Subcommand)?.Examples
            ?? command.Subcommands.OfType<Subcommand>().SelectMany(one => one.Examples.Take(1)))
        {
            output.WriteLine("  " + example);
        }

        return code;
    }
}
