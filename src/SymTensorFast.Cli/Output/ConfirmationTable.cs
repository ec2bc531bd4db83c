using SymTensorFast.IO;

namespace SymTensorFast.Cli.Output;

/// <summary>The test of each sub-network on subjects that the fit never saw.</summary>
internal static class ConfirmationTable
{
    public const string FileName = "confirmation.csv";

    public static void Write(TextWriter writer, ConfirmationResult result)
    {
        writer.WriteLine("component,subjects,slope,error,pValue,pHolm");
        foreach ((int index, ComponentTest test) in result.Components.Index())
        {
            double[] cells = [index + 1, result.Subjects, test.Slope, test.Error, test.PValue, test.HolmPValue];
            writer.WriteLine(string.Join(',', Array.ConvertAll(cells, CsvCell.Number)));
        }
    }
}
