using System.Buffers.Binary;
using System.Numerics;
using SymTensorFast.Data;

namespace SymTensorFast.IO;

/// <summary>What a store says of each subject, so that opening it need not touch the matrices.</summary>
internal enum RowState : byte
{
    Complete,
    Incomplete,
    Empty,
}

/// <summary>The first 64 bytes of a store. docs/formats.md describes the whole file.</summary>
internal sealed record StoreHeader(Precision Precision, int Regions, int Subjects, long NotesBytes, long IdBytes, uint Checksum)
{
    /// <summary>Adds the transform. A store without one is written as version 1, which every release reads.</summary>
    public const int LatestVersion = 2;

    public const int Length = 64;

    /// <summary>A page, so that rows are aligned in any mapping.</summary>
    public const int RowsOffset = 4096;

    private const int CheckedLength = 40;

    /// <summary>As in PNG, these bytes do not survive a transfer as text.</summary>
    public static ReadOnlySpan<byte> Magic => [0x89, (byte)'S', (byte)'T', (byte)'S', (byte)'\r', (byte)'\n', 0x1A, (byte)'\n'];

    public int Version { get; init; } = 1;

    public long TrailerOffset => RowsOffset + (Subjects * PackedStorage.BytesPerRow(Regions, Precision));

    public long TrailerBytes => Subjects + NotesBytes + IdBytes;

    private bool HasPossibleSizes =>
        Regions is > 0 and <= Triangle.MaxRegions
        && Subjects is > 0 and <= Limits.Subjects
        && NotesBytes is > 0 and < int.MaxValue
        && IdBytes is >= 0 and < int.MaxValue;

    public static StoreHeader Read(ByteSource file)
    {
        ReadOnlySpan<byte> bytes = file.Head(Length);
        if (!bytes.StartsWith(Magic))
        {
            throw new ContentException("It is not a SymTensorFast store. Make one with `symtensor pack`.");
        }

        file.Require(0, Length);
        uint version = BinaryPrimitives.ReadUInt32LittleEndian(bytes[8..]);
        if (version is 0 or > LatestVersion)
        {
            throw new ContentException(
                $"It is a store of format version {version}, and this program reads up to version {LatestVersion}. "
                + "Update it, or pack again.");
        }

        int size = BinaryPrimitives.ReadInt32LittleEndian(bytes[12..]);
        var header = new StoreHeader(
            size == sizeof(float) ? Precision.Single : Precision.Double,
            BinaryPrimitives.ReadInt32LittleEndian(bytes[16..]),
            BinaryPrimitives.ReadInt32LittleEndian(bytes[20..]),
            BinaryPrimitives.ReadInt64LittleEndian(bytes[24..]),
            BinaryPrimitives.ReadInt64LittleEndian(bytes[32..]),
            BinaryPrimitives.ReadUInt32LittleEndian(bytes[CheckedLength..]))
        {
            Version = (int)version,
        };
        if (size is not (sizeof(float) or sizeof(double)) || !header.HasPossibleSizes)
        {
            throw ContentException.Damaged("the store's header holds impossible sizes");
        }

        long expected = header.TrailerOffset + header.TrailerBytes;
        return file.Length == expected
            ? header
            : throw ContentException.Damaged($"the store has {file.Length} bytes, and should have {expected}");
    }

    public byte[] ToBytes()
    {
        byte[] bytes = new byte[Length];
        Magic.CopyTo(bytes);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(8), Version);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(12), Precision == Precision.Single ? sizeof(float) : sizeof(double));
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(16), Regions);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(20), Subjects);
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(24), NotesBytes);
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(32), IdBytes);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(CheckedLength), Checksum);
        return bytes;
    }

    /// <summary>CRC-32C of the header's fields and of all that follows the matrices.</summary>
    public uint ChecksumOf(ReadOnlySpan<byte> trailer) => ~Crc(Crc(uint.MaxValue, ToBytes().AsSpan(0, CheckedLength)), trailer);

    private static uint Crc(uint crc, ReadOnlySpan<byte> bytes)
    {
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (byte last in bytes)
        {
            crc = BitOperations.Crc32C(crc, last);
        }

        return crc;
    }
}
