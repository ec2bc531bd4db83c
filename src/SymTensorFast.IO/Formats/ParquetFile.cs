using Parquet;
using Parquet.Schema;

namespace SymTensorFast.IO;

/// <summary>The columns of a Parquet file, each unpacked only if it is used.</summary>
internal sealed class ParquetFile : IDisposable
{
    private const string Format = "Parquet";
    private const string PandasIndex = "__index_level_0__";

    /// <summary>What one cell takes as a string, roughly.</summary>
    private const int CellBytes = 48;

    private readonly DataFile _file;
    private readonly ParquetReader _reader;
    private readonly Field[] _fields;

    private ParquetFile(DataFile file)
    {
        _file = file;
        Stream stream = new WatchedBytes(file.Bytes).OpenStream();

        // The stream never waits, so the library's tasks are complete when they return.
        _reader = ParquetReader.CreateAsync(stream).GetAwaiter().GetResult();
        Limits.RequireColumns(_reader.Schema.Fields.Count);

        // pandas puts its index last, where CSV has it first.
        _fields = [.. _reader.Schema.Fields.OrderBy(column => column.Name != PandasIndex)];
        Names = Array.ConvertAll(_fields, column => column.Name == PandasIndex ? "" : TextEncoding.Compose(column.Name));
    }

    public string[] Names { get; }

    public static ParquetFile Open(DataFile file) => file.Own(ThirdParty.Guard(Format, () => new ParquetFile(file)));

    /// <summary>A null is an empty cell.</summary>
    public string[] Cells(int column) => ThirdParty.Guard(Format, () =>
    {
        if (_fields[column] is not DataField { IsArray: false } field)
        {
            throw Unusable(_fields[column], "lists or records");
        }

        var cells = new List<string>();
        for (int index = 0; index < _reader.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = _reader.OpenRowGroupReader(index);
            long rows = cells.Count + Math.Clamp(group.RowCount, 0, int.MaxValue);
            Limits.RequireRows(rows);
            Limits.RequireMemory(rows * CellBytes);
            Limits.RequireUnpackable(_file.Bytes.Length, rows * CellBytes);
            _file.ClaimUnpacked(group.GetMetadata(field)?.MetaData?.TotalUncompressedSize ?? 0);
            cells.AddRange(Read(group, field));
        }

        return cells.ToArray();
    });

    /// <summary>As tab-separated text, so that names and shapes are found as in any text.</summary>
    public ByteSource AsText()
    {
        string[][] columns = new string[Names.Length][];
        for (int column = 0; column < columns.Length; column++)
        {
            columns[column] = Cells(column);
            Limits.RequireMemory((column + 1L) * columns[column].Length * CellBytes);
        }

        using var text = new TabbedText();
        text.AddRow(Names);
        for (int row = 0; row < columns.FirstOrDefault([]).Length; row++)
        {
            text.AddRow(columns.Select(column => column[row].Length > 0 ? column[row] : "NaN"));
        }

        return _file.Own(text.Finish());
    }

    public void Dispose() => _reader.DisposeAsync().AsTask().GetAwaiter().GetResult();

    private static string[] Read(ParquetRowGroupReader group, DataField field) => Type.GetTypeCode(field.ClrType) switch
    {
        TypeCode.Double => Read<double>(group, field),
        TypeCode.Single => Read<float>(group, field),
        TypeCode.Decimal => Read<decimal>(group, field),
        TypeCode.Int64 => Read<long>(group, field),
        TypeCode.Int32 => Read<int>(group, field),
        TypeCode.Int16 => Read<short>(group, field),
        TypeCode.SByte => Read<sbyte>(group, field),
        TypeCode.UInt64 => Read<ulong>(group, field),
        TypeCode.UInt32 => Read<uint>(group, field),
        TypeCode.UInt16 => Read<ushort>(group, field),
        TypeCode.Byte => Read<byte>(group, field),
        TypeCode.Boolean => Read<bool>(group, field),
        TypeCode.DateTime => Read<DateTime>(group, field),
        _ when field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>) => ReadText(group, field),
        _ => throw Unusable(field, "values that are neither numbers nor text"),
    };

    private static string[] Read<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        if (!field.IsNullable)
        {
            var required = new T[group.RowCount];
            group.ReadAsync(field, required.AsMemory()).AsTask().GetAwaiter().GetResult();
            return Array.ConvertAll(required, value => TabbedText.Spell(value));
        }

        var values = new T?[group.RowCount];
        group.ReadAsync(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
        return Array.ConvertAll(values, value => TabbedText.Spell(value));
    }

    private static string[] ReadText(ParquetRowGroupReader group, DataField field)
    {
        string?[] values = new string[group.RowCount];
        group.ReadAsync(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
        return Array.ConvertAll(values, value => TextEncoding.Compose(value ?? ""));
    }

    private static ContentException Unusable(Field field, string what) =>
        new($"Column {Wording.Quote(field.Name)} holds {what}. Save it as plain numbers or text.");
}
