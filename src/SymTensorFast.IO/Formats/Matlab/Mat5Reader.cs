using System.IO.Compression;

namespace SymTensorFast.IO;

/// <summary>Reads the variables of a Level 5 MAT-file, which MATLAB 5 to 7 write, in either byte order.</summary>
internal static class Mat5Reader
{
    private const int HeaderBytes = 128;

    /// <summary>Room for all that comes before a numeric array's values.</summary>
    private const int PeekBytes = 4096;

    public static void Read(DataFile file)
    {
        bool bigEndian = file.Bytes.ReadBytes(126, 1)[0] == 'M';
        var elements = new Mat5Elements(file.Bytes, new Lazy<ByteSource>(file.Bytes), bigEndian, HeaderBytes, file.Bytes.Length);
        while (elements.HasMore)
        {
            Mat5Element element = elements.Next();
            Mat5Elements? content = element.Type switch
            {
                Mat5Element.Matrix => elements.Inside(element),
                Mat5Element.Compressed => Inflated(file, element, bigEndian),
                _ => throw ContentException.Damaged($"the element at byte {element.Offset} is not a variable"),
            };

            // The one variable without a name is MATLAB's own record of its objects.
            foreach (Variable variable in Mat5Array.Read(content, null).Where(variable => variable.Name.Length > 0))
            {
                file.Add(variable);
            }
        }
    }

    /// <summary>Unpacks only the start for now, so that a large array costs nothing unless it is used.</summary>
    private static Mat5Elements Inflated(DataFile file, Mat5Element element, bool bigEndian)
    {
        ZLibStream Open() => new(file.Bytes.OpenStream(element.Offset, element.Length), CompressionMode.Decompress);

        using var start = new Spool();
        using (ZLibStream stream = Open())
        {
            Span<byte> buffer = stackalloc byte[PeekBytes];
            start.Write(buffer[..stream.ReadAtLeast(buffer, PeekBytes, throwOnEndOfStream: false)]);
        }

        ByteSource head = file.Own(start.Finish());
        Mat5Element matrix = new Mat5Elements(head, new Lazy<ByteSource>(head), bigEndian, 0, long.MaxValue).Next();
        if (matrix.Type != Mat5Element.Matrix)
        {
            throw ContentException.Damaged($"the element at byte {element.Offset} is not a variable");
        }

        long length = matrix.Offset + matrix.Length;
        file.ClaimUnpacked(length);
        var whole = head.Length < PeekBytes ? new Lazy<ByteSource>(head) : new Lazy<ByteSource>(() =>
        {
            using ZLibStream stream = Open();
            return file.Own(Spool.Copy(stream, most: length + 8));
        });
        return new Mat5Elements(head, whole, bigEndian, matrix.Offset, length);
    }
}
