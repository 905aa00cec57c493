// A whole analysis in one file: dotnet run analysis.cs -- model.yaml results
#:package IndivCtstm.Files@0.1.0
#:property PublishAot=false

using IndivCtstm;
using IndivCtstm.Files;

Model model = ModelFile.Read(args[0]);
Results results = Simulation.Run(model);
Console.WriteLine(results.Icer());

foreach (Comparison row in results.Analyse(new() { Threshold = 2_000 }).Icer)
{
    Console.WriteLine($"{row.Strategy} is cost-effective at 2,000 a QALY in {row.Probability:P0} of samples");
}

ResultFiles.Save(results, args[1]);
