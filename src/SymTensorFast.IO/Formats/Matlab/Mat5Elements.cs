using System.Buffers.Binary;

namespace SymTensorFast.IO;

/// <summary>A data element of a Level 5 MAT-file: its type, and where its bytes lie.</summary>
internal readonly record struct Mat5Element(int Type, long Offset, long Length)
{
    public const int UInt8 = 2;
    public const int Matrix = 14;
    public const int Compressed = 15;
    public const int Utf8 = 16;
    public const int Utf16 = 17;
    public const int Utf32 = 18;
}

/// <summary>Walks the data elements in a range of bytes.</summary>
/// <param name="head">The first bytes, or all of them.</param>
/// <param name="whole">All of them, unpacked on first use.</param>
/// <param name="bigEndian">The file's byte order.</param>
/// <param name="position">Where the first element starts.</param>
/// <param name="end">Where the last one ends.</param>
internal sealed class Mat5Elements(ByteSource head, Lazy<ByteSource> whole, bool bigEndian, long position, long end)
{
    private const int TagBytes = 8;

    public bool HasMore => position < end;

    public bool BigEndian => bigEndian;

    /// <summary>The most elements that are left, which bounds any count that the file claims.</summary>
    public long Room => (end - position) / TagBytes;

    public Mat5Element Next()
    {
        Span<byte> tag = stackalloc byte[TagBytes];
        Holding(position, TagBytes).Read(position, tag);
        uint first = Word(tag);
        uint second = Word(tag[4..]);

        // Up to four bytes of data share the tag, whose upper half then holds their number.
        bool small = first >> 16 != 0;
        var element = small
            ? new Mat5Element((int)(first & 0xFFFF), position + 4, first >> 16)
            : new Mat5Element((int)first, position + TagBytes, second);
        if ((small && element.Length > 4) || element.Offset + element.Length > end)
        {
            throw ContentException.Damaged($"an element claims {element.Length} bytes, more than there are");
        }

        long padded = element.Type == Mat5Element.Compressed ? element.Length : (element.Length + 7) & ~7L;
        position = small ? position + TagBytes : element.Offset + padded;
        return element;
    }

    public Mat5Elements Inside(Mat5Element element) => element.Type == Mat5Element.Matrix
        ? new(head, whole, bigEndian, element.Offset, element.Offset + element.Length)
        : throw ContentException.Damaged("a cell or field does not hold an array");

    public byte[] Bytes(Mat5Element element) => Holding(element.Offset, element.Length).ReadBytes(element.Offset, element.Length);

    /// <summary>A short list of whole numbers, such as flags or dimensions.</summary>
    public uint[] Words(Mat5Element element) => element is { Type: 5 or 6, Length: > 0 and <= 1024 } && element.Length % 4 == 0
        ? [.. Bytes(element).Chunk(4).Select(word => Word(word))]
        : throw ContentException.Damaged("an array's flags or dimensions are wrong");

    /// <summary>MATLAB stores values in the smallest type that holds them, whatever the array's class.</summary>
    public StridedArray Numbers(Mat5Element element, int[]? shape = null)
    {
        (char kind, int size) = element.Type switch
        {
            1 => ('i', 1),
            2 => ('u', 1),
            3 => ('i', 2),
            4 => ('u', 2),
            5 => ('i', 4),
            6 => ('u', 4),
            7 => ('f', 4),
            9 => ('f', 8),
            12 => ('i', 8),
            13 => ('u', 8),
            _ => throw ContentException.Damaged($"numbers are stored as the unknown type {element.Type}"),
        };
        shape ??= [(int)Math.Min(element.Length / size, int.MaxValue)];
        return NumericArray.CountOf(shape) * size == element.Length
            ? StridedArray.Dense(shape, columnMajor: true, new ElementType(kind, size, bigEndian), whole, element.Offset)
            : throw ContentException.Damaged($"an array of {string.Join(" x ", shape)} has {element.Length} bytes");
    }

    private ByteSource Holding(long offset, long length) => offset + length <= head.Length ? head : whole.Value;

    private uint Word(ReadOnlySpan<byte> bytes) =>
        bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);
}
