using SymTensorFast.IO;
using SymTensorFast.Reporting;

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
            terminal.PrintTable([.. Tables.Confirmation(result)]);
        }
    }
}
