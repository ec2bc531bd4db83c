using SymTensorFast.IO;

namespace SymTensorFast.Cli.Display;

/// <summary>What predict prints of its test of the sub-networks.</summary>
internal static class ConfirmationAccount
{
    public static void Print(Terminal terminal, Predictions predictions, string path)
    {
        if (predictions.Confirmation is not { } result)
        {
            return;
        }

        // Too few subjects, or an older model, are no cause for alarm. Training subjects flatter the accuracy too.
        if (result.TestsAny || predictions.IsTraining?.Contains(true) == true)
        {
            terminal.Warn(result.Warnings);
        }
        else
        {
            terminal.Print(string.Join(' ', result.Warnings));
        }

        if (result.TestsAny)
        {
            terminal.Print($"Each sub-network was tested on them, given the others; the table is in {path}.");
            terminal.PrintTable([["Sub-network", "Slope (1 is as fitted)", "p", "p, by Holm"], .. result.Components.Select(Row)]);
        }
    }

    private static string[] Row(ComponentTest test, int index) => double.IsNaN(test.PValue)
        ? [$"{index + 1}", "not tested", "", ""]
        : [$"{index + 1}", $"{test.Slope:0.00} ± {test.Error:0.00}", $"{test.PValue:G2}", $"{test.HolmPValue:G2}"];
}
