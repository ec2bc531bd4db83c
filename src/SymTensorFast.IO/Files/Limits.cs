using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>The largest inputs that are read. docs/inputs.md states each of them.</summary>
internal static class Limits
{
    public const int Regions = 10_000;
    public const int Subjects = 50_000_000;

    /// <summary>The values of one subject's matrix or time series.</summary>
    public const int SubjectValues = Regions * Regions;

    public const int Axes = 8;
    public const int Outputs = 1000;
    public const int LineBytes = 64 << 20;
    public const int TableBytes = 256 << 20;
    public const int TableColumns = 100_000;
    public const int Nesting = 16;
    public const int Variables = 500_000;

    /// <summary>Packed data may always unpack to this size, and beyond it to <see cref="UnpackRatio"/> times its own.</summary>
    public const long FreeUnpackBytes = 128 << 20;

    public const int UnpackRatio = 250;

    public static void RequireUnpackable(long packed, long unpacked)
    {
        if (unpacked > FreeUnpackBytes && unpacked / UnpackRatio > packed)
        {
            throw new ContentException(
                $"It unpacks to more than {FreeUnpackBytes >> 20} MB and more than {UnpackRatio} times its size, which is the "
                + "limit. If it is sound, unpack it or save it without compression.");
        }
    }

    public static void RequireRegions(long regions)
    {
        if (regions > Regions)
        {
            throw new ContentException($"It has {regions} regions, and the limit is {Regions}. Average them into parcels first.");
        }
    }

    /// <summary>The side of the symmetric matrices that are all a store or a cleaned stack can hold.</summary>
    public static int RequireMatrices(Layout layout) => layout.IsTriangle ? layout.Dimensions[0] : throw Refuse.Option(
        $"Only symmetric matrices can be written out, and these are arrays of {layout}. Give them to fit as they are.");

    public static void RequireVariables(long count)
    {
        if (count > Variables)
        {
            throw new ContentException($"It holds more than {Variables} arrays, which is the limit. Save them as one stack.");
        }
    }

    public static void RequireRows(long rows)
    {
        if (rows > Subjects)
        {
            throw new ContentException($"It has more than {Subjects} rows, which is the limit. Check the path.");
        }
    }

    public static void RequireColumns(int columns)
    {
        if (columns > TableColumns)
        {
            throw new ContentException(
                $"It has more than {TableColumns} columns, the limit for a table. Keep only those in use.");
        }
    }

    public static void RequireTable(long bytes)
    {
        if (bytes > TableBytes)
        {
            throw new ContentException(
                $"It is larger than {TableBytes >> 20} MB, the limit for a table. Keep only the columns in use.");
        }
    }

    public static void RequireSubjectValues(long count)
    {
        if (count > SubjectValues)
        {
            throw new ContentException(
                $"It has {count} values for one subject, and the limit is {SubjectValues}. Check the path.");
        }

        RequireMemory(count * sizeof(double));
    }

    /// <summary>Refuses a working buffer that would take more than a quarter of the memory that the process may use.</summary>
    public static void RequireMemory(long bytes)
    {
        const int AlwaysAllowed = 32 << 20;
        if (bytes <= AlwaysAllowed)
        {
            return;
        }

        long memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes > memory / 4)
        {
            throw new ContentException(
                $"Reading it takes {bytes >> 20} MB at once, too much for {memory >> 20} MB of memory. Give the process more.");
        }
    }
}
