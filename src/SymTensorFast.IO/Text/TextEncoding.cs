using System.Text;
using System.Text.Unicode;

namespace SymTensorFast.IO;

/// <summary>Finds how text is encoded. Delimiters and numbers are ASCII, so only wide encodings need converting first.</summary>
internal static class TextEncoding
{
    /// <summary>UTF-16 or UTF-32, told by a byte-order mark or by where the zero bytes are; else null.</summary>
    public static Encoding? Wide(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [> 0, 0, 0, 0, > 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, > 0, 0, 0, 0, > 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>UTF-8 where the bytes are valid as that, which other text hardly ever is; else Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> text) => Ascii.IsValid(text) ? Encoding.ASCII.GetString(text) : Compose(
        Utf8.IsValid(text)
            ? Encoding.UTF8.GetString(text)
            : CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(text));

    /// <summary>macOS writes an accent apart from its letter, and names must match however they were typed.</summary>
    public static string Compose(string text)
    {
        try
        {
            return Accents.Join(text.Normalize()).Trim().Trim('\uFEFF', '\u200B');
        }
        catch (ArgumentException)
        {
            // Unassigned code points have no normal form.
            return text;
        }
    }
}
