using System.Buffers.Binary;
using System.Xml;

namespace SymTensorFast.IO;

/// <summary>Reads parcellated CIFTI-2: a NIfTI-2 file whose fifth and later axes are described by XML in an extension.</summary>
internal static class CiftiReader
{
    private const int HeaderBytes = 540;
    private const int CiftiExtension = 32;

    public static StridedArray Read(ByteSource bytes)
    {
        var header = new Header(bytes.ReadBytes(0, HeaderBytes + 4));
        if (header.Integer(0, 4) != HeaderBytes || header.Bytes.AsSpan(8, 4) is not [0x0D, 0x0A, 0x1A, 0x0A] and not [0, 0, 0, 0])
        {
            throw ContentException.Damaged("its NIfTI-2 header is wrong, as after a transfer as text");
        }

        long[] axes = [.. Enumerable.Range(0, 8).Select(axis => header.Integer(16 + (8 * axis), 8))];
        long offset = header.Integer(168, 8);
        if (axes is not [6 or 7, 1, 1, 1, 1, ..] || FindXml(bytes, header, offset) is not { } xml)
        {
            throw new ContentException(
                "It is a NIfTI image, not CIFTI-2 data by parcel. Extract the regions' time series with an atlas first.");
        }

        int[] shape = Array.ConvertAll(axes[5..((int)axes[0] + 1)], length =>
            length is > 0 and <= int.MaxValue
                ? (int)length
                : throw ContentException.Damaged($"it claims an axis of length {length}"));
        (string[]?[] parcels, int? timeAxis) = ReadAxes(xml, shape);
        ElementType type = TypeOf(header);
        bytes.Require(offset, NumericArray.CountOf(shape) * type.Size);

        // A slope of 0 means that the values are stored as they are.
        double slope = header.Real(176);
        double intercept = header.Real(184);
        return StridedArray.Dense(shape, columnMajor: true, type, new Lazy<ByteSource>(bytes), offset) with
        {
            Labels = parcels,
            TimeAxis = timeAxis,
            Scale = slope != 0 && double.IsFinite(slope + intercept) ? (slope, intercept) : (1, 0),
        };
    }

    private static ElementType TypeOf(Header header) => header.Integer(12, 2) switch
    {
        2 => new('u', 1, header.BigEndian),
        4 => new('i', 2, header.BigEndian),
        8 => new('i', 4, header.BigEndian),
        16 => new('f', 4, header.BigEndian),
        64 => new('f', 8, header.BigEndian),
        256 => new('i', 1, header.BigEndian),
        512 => new('u', 2, header.BigEndian),
        768 => new('u', 4, header.BigEndian),
        1024 => new('i', 8, header.BigEndian),
        1280 => new('u', 8, header.BigEndian),
        long other => throw new ContentException(
            $"Its values have NIfTI type {other}, which is not a real number. Convert them to float32."),
    };

    private static byte[]? FindXml(ByteSource bytes, Header header, long end)
    {
        for (long at = HeaderBytes + 4, size; header.Bytes[HeaderBytes] != 0 && at + 8 <= end; at += size)
        {
            Header extension = header with { Bytes = bytes.ReadBytes(at, 8) };
            size = extension.Integer(0, 4) is >= 8 and long claimed && claimed <= end - at
                ? claimed
                : throw ContentException.Damaged("an extension has a wrong size");
            if (extension.Integer(4, 4) == CiftiExtension)
            {
                return bytes.ReadBytes(at + 8, size - 8);
            }
        }

        return null;
    }

    private static (string[]?[] Parcels, int? TimeAxis) ReadAxes(byte[] xml, int[] shape)
    {
        var parcels = new List<string>?[shape.Length];
        List<string> names = [];
        int? timeAxis = null;
        try
        {
            using var reader = XmlReader.Create(new MemoryStream(xml, 0, xml.AsSpan().TrimEnd((byte)0).Length));
            while (reader.Read())
            {
                switch (reader.NodeType == XmlNodeType.Element ? reader.Name : null)
                {
                    case "CIFTI" when reader["Version"] is not ['2', ..]:
                        throw new ContentException(
                            "It is CIFTI-1. Convert it with wb_command -file-convert -cifti-version-convert.");
                    case "MatrixIndicesMap" when reader["IndicesMapToDataType"] == "CIFTI_INDEX_TYPE_BRAIN_MODELS":
                        throw new ContentException(
                            "It holds dense data, by vertex and voxel. "
                            + "Average it into parcels with wb_command -cifti-parcellate.");
                    case "MatrixIndicesMap":
                        names = [];
                        foreach (int axis in AxesOf(reader["AppliesToMatrixDimension"], shape.Length))
                        {
                            parcels[axis] = reader["IndicesMapToDataType"] == "CIFTI_INDEX_TYPE_PARCELS" ? names : null;
                            timeAxis = reader["IndicesMapToDataType"] == "CIFTI_INDEX_TYPE_SERIES" ? axis : timeAxis;
                        }

                        break;
                    case "Parcel":
                        names.Add(reader["Name"]?.Trim() ?? "");
                        break;
                }
            }
        }
        catch (XmlException fault)
        {
            throw ContentException.Damaged($"its XML is wrong at line {fault.LineNumber}");
        }

        return parcels.Any(axis => axis is not null)
            && parcels.Zip(shape).All(axis => (axis.First?.Count ?? axis.Second) == axis.Second)
            ? (Array.ConvertAll(parcels, axis => axis?.ToArray()), timeAxis)
            : throw ContentException.Damaged("its XML does not name one parcel for each row");
    }

    private static IEnumerable<int> AxesOf(string? list, int axes) =>
        (list ?? "").Split(',', StringSplitOptions.TrimEntries).Select(axis =>
        axis is [>= '0' and char digit] && digit - '0' < axes
            ? digit - '0'
            : throw ContentException.Damaged("its XML describes an axis that it lacks"));

    private sealed record Header(byte[] Bytes)
    {
        public bool BigEndian { get; } = BinaryPrimitives.ReadInt32BigEndian(Bytes) == HeaderBytes;

        public long Integer(int offset, int size)
        {
            long value = (sbyte)Bytes[BigEndian ? offset : offset + size - 1];
            for (int i = 1; i < size; i++)
            {
                value = (value << 8) | Bytes[BigEndian ? offset + i : offset + size - 1 - i];
            }

            return value;
        }

        public double Real(int offset) => BitConverter.Int64BitsToDouble(Integer(offset, 8));
    }
}
