using System.Globalization;
using System.Text;

namespace SymTensorFast.IO.Tests;

internal static class OtherFiles
{
    /// <summary>
    /// A NIfTI-2 file with a CIFTI extension: parcels A, B and C, along both axes or along the second of a series.
    /// </summary>
    public static byte[] Cifti(double[] values, bool series = false, double slope = 0, bool bigEndian = false)
    {
        string xml = "<CIFTI Version=\"2\"><Matrix>"
            + (series ? "<MatrixIndicesMap AppliesToMatrixDimension=\"0\" IndicesMapToDataType=\"CIFTI_INDEX_TYPE_SERIES\"/>"
                : "")
            + $"<MatrixIndicesMap AppliesToMatrixDimension=\"{(series ? "1" : "0,1")}\" "
            + $"IndicesMapToDataType=\"CIFTI_INDEX_TYPE_PARCELS\">"
            + "<Parcel Name=\"A\"/><Parcel Name=\"B\"/><Parcel Name=\"C\"/></MatrixIndicesMap></Matrix></CIFTI>";
        int extension = (xml.Length + 8 + 15) & ~15;
        byte[] file = new byte[544 + extension];
        void Put(int offset, byte[] bytes) => NumPyFiles.Ordered(bigEndian, bytes).CopyTo(file, offset);
        Put(0, BitConverter.GetBytes(540));
        "n+2\0\r\n\x1A\n"u8.CopyTo(file.AsSpan(4));
        Put(12, BitConverter.GetBytes((short)16));
        foreach ((int axis, long length) in new long[] { 6, 1, 1, 1, 1, values.Length / 3, 3, 1 }.Index())
        {
            Put(16 + (8 * axis), BitConverter.GetBytes(length));
        }

        Put(168, BitConverter.GetBytes((long)file.Length));
        Put(176, BitConverter.GetBytes(slope));
        file[540] = 1;
        Put(544, BitConverter.GetBytes(extension));
        Put(548, BitConverter.GetBytes(32));
        Encoding.UTF8.GetBytes(xml).CopyTo(file, 552);
        return [.. file, .. values.SelectMany(value => NumPyFiles.Ordered(bigEndian, BitConverter.GetBytes((float)value)))];
    }

    /// <summary>A workbook of one sheet, from lines of cells between commas.</summary>
    public static byte[] Xlsx(string csv)
    {
        const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
        const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out _)
            ? $"<c><v>{text}</v></c>"
            : $"<c t=\"inlineStr\"><is><t>{text}</t></is></c>";
        static string Relation(string type, string target) =>
            "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
            + $"<Relationship Id=\"r1\" Type=\"{Links}/{type}\" Target=\"{target}\"/></Relationships>";
        string rows = string.Concat(
            csv.TrimEnd().Split('\n').Select(line => $"<row>{string.Concat(line.Split(',').Select(Cell))}</row>"));
        (string Name, string Xml)[] parts =
        [
            ("_rels/.rels", Relation("officeDocument", "xl/workbook.xml")),
            ("xl/workbook.xml",
                $"<workbook {Main} xmlns:r=\"{Links}\"><sheets><sheet name=\"S\" sheetId=\"1\" "
                + $"r:id=\"r1\"/></sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels", Relation("worksheet", "worksheets/sheet1.xml")),
            ("xl/worksheets/sheet1.xml", $"<worksheet {Main}><sheetData>{rows}</sheetData></worksheet>"),
        ];
        return NumPyFiles.Zip([.. parts.Select(part => (part.Name, Encoding.UTF8.GetBytes(part.Xml)))]);
    }

    public static string Netcc(string rows) =>
        $"# 3  # Number of network ROIs\n# 2  # Number of netcc matrices\n# WITH_ROI_LABELS\n A\t B\t C\n 1\t 2\t 3\n# "
        + $"CC\n{rows}# FZ\n0 9 9\n9 0 9\n9 9 0\n";
}
