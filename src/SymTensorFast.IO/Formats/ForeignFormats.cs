namespace SymTensorFast.IO;

/// <summary>Names the formats that people bring and that are not read, with how to export each.</summary>
internal static class ForeignFormats
{
    private const string FromR = "export it as CSV with write.csv, or a stack with R.matlab::writeMat.";
    private const string Parcellate = "Extract the regions' time series with an atlas first.";

    private const string Pickle = "It is a Python pickle, which is never loaded, since loading one runs code. "
        + "If you trust it, load it in Python and export it with numpy.save, or as CSV with to_csv.";

    private const string Stata = "It is a Stata .dta file. In Stata, export it as CSV with export delimited.";

    /// <summary>Null if the first bytes are those of no such format.</summary>
    public static string? Describe(ReadOnlySpan<byte> head) =>
        OfStatistics(head) ?? OfImaging(head) ?? OfProgramming(head) ?? OfContainers(head);

    /// <summary>For a zip archive that is neither .npz nor a workbook that is read.</summary>
    public static string? DescribeZip(string[] entries)
    {
        bool Holds(string ending) => Array.Exists(entries, entry => entry.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
        return entries switch
        {
            _ when Holds("xl/workbook.bin") => "It is an Excel binary workbook (.xlsb). In Excel, save it as .xlsx or CSV.",
            _ when Array.Exists(entries, entry => entry.StartsWith("xl", StringComparison.OrdinalIgnoreCase)) => null,
            _ when Holds("content.xml") => "It is an OpenDocument file (.ods). Save it as .xlsx or CSV.",
            _ when Holds(".iwa") => "It is an Apple Numbers file. In Numbers, export it as .xlsx or CSV.",
            _ when Holds("data.pkl") =>
                "It is a PyTorch file, which holds a pickle and is never loaded. Export the tensor with numpy.save.",
            _ => "It is a zip archive, but neither .npz nor .xlsx. Unpack it, or save it as one of those.",
        };
    }

    private static string? OfStatistics(ReadOnlySpan<byte> head) => head switch
    {
        [(byte)'R', (byte)'D', (byte)'X' or (byte)'A' or (byte)'B', (byte)'2' or (byte)'3', (byte)'\n', ..] =>
            $"It is an R workspace (.RData). In R, load it and {FromR}",
        [(byte)'X', (byte)'\n', 0, 0, 0, 2 or 3, ..] or [(byte)'B', (byte)'\n', 2 or 3, 0, 0, 0, ..] =>
            $"It is an R object (.rds). In R, read it with readRDS and {FromR}",
        _ when head.StartsWith("<stata_dta>"u8) => Stata,
        [>= 102 and <= 115, 1 or 2, 1, 0, ..] => Stata,
        _ when head.StartsWith("$FL2"u8) || head.StartsWith("$FL3"u8) =>
            "It is an SPSS .sav file. In SPSS, export it as CSV with File > Export > CSV Data.",
        [_, _, _, _, _, _, _, _, 0, 0, 0, 0, 0xC2, 0xEA, 0x81, 0x60, ..] =>
            "It is a SAS data set (.sas7bdat). In SAS, export it as CSV with PROC EXPORT.",
        _ when head.StartsWith("HEADER RECORD*******LIB"u8) =>
            "It is a SAS transport file (.xpt). In SAS, export it as CSV with PROC EXPORT.",
        _ => null,
    };

    private static string? OfImaging(ReadOnlySpan<byte> head) => head switch
    {
        _ when FileFormats.Has(head, 344, "n+1\0"u8) || FileFormats.Has(head, 344, "ni1\0"u8) =>
            $"It is a NIfTI image, not data by region. {Parcellate}",
        _ when FileFormats.Has(head, 128, "DICM"u8) && head.Contains((byte)0) =>
            $"It is a DICOM image, not data by region. {Parcellate}",
        _ when IsXml(head, "GIFTI"u8) => "It is GIFTI, which holds data by vertex. Average it into parcels, "
            + "as with wb_command -cifti-parcellate, and export those as CIFTI-2 or CSV.",
        _ when head.StartsWith("mrtrix tracks"u8) || head.StartsWith("TRACK\0"u8) =>
            "It holds streamlines (.tck or .trk). Count them between regions first, as tck2connectome does.",
        _ when IsXml(head, "<graphml"u8) || IsXml(head, "<gexf"u8) || head.StartsWith("*Vertices "u8) =>
            "It is a graph in GraphML, GEXF or Pajek format. Export it as an edge list, or as a matrix in CSV.",
        _ => null,
    };

    private static string? OfProgramming(ReadOnlySpan<byte> head) => head switch
    {
        [0x80, >= 2 and <= 5, ..] => Pickle,
        _ when head.StartsWith("cnumpy."u8) || head.StartsWith("ccopy_reg\n"u8) => Pickle,
        _ when head.StartsWith("(dp0\n"u8) || head.StartsWith("(lp0\n"u8) || head.StartsWith("(dp1\n"u8) => Pickle,
        _ when head.StartsWith("ARROW1\0"u8) || head.StartsWith("FEA1\0"u8) =>
            "It is an Arrow or Feather file. Export it as Parquet or CSV.",
        _ when head.StartsWith("SQLite format 3\0"u8) => "It is an SQLite database. Export the table as CSV.",
        [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..] =>
            "It is classic NetCDF. Export it as NetCDF-4, which is HDF5, or with numpy.save.",
        _ when head.StartsWith("%%MatrixMarket matrix array"u8) =>
            "It is a dense Matrix Market file. Export it as a sparse one, or as CSV.",
        _ when head.StartsWith("# Created by Octave"u8) && head.IndexOf("# name:"u8) >= 0 =>
            "It is Octave's own text format. Save it with save -v7.",
        _ when head.StartsWith("MATLAB "u8) && head.IndexOf("MAT-file"u8) is > 0 and < 16 =>
            ContentException.Damaged("its MATLAB header is wrong").Message,
        _ => null,
    };

    private static string? OfContainers(ReadOnlySpan<byte> head) => head switch
    {
        [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, ..] => Packed("xz"),
        _ when head.StartsWith("BZh"u8) && FileFormats.Has(head, 4, "1AY&SY"u8) => Packed("bzip2"),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => Packed("Zstandard"),
        _ when FileFormats.Has(head, 257, "ustar"u8) && head.Contains((byte)0) =>
            "It is a tar archive. Unpack it, and give the folder.",
        _ when head.StartsWith("version https://git-lfs"u8) =>
            "It is a Git LFS pointer, not the data. Fetch the data with git lfs pull.",
        _ when head.StartsWith("/annex/objects/"u8) =>
            "It is a git-annex pointer, not the data. Fetch the data with datalad get.",
        _ => null,
    };

    private static bool IsXml(ReadOnlySpan<byte> head, ReadOnlySpan<byte> mark) =>
        head is [(byte)'<', ..] or [0xEF, 0xBB, 0xBF, (byte)'<', ..] && head.IndexOf(mark) >= 0;

    private static string Packed(string tool) =>
        $"It is packed with {tool}, and only gzip is read. Unpack it. If it is R's .rds or .RData, open it in R and {FromR}";
}
