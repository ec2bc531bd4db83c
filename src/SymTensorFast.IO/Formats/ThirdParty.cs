namespace SymTensorFast.IO;

/// <summary>The boundary to readers that throw exceptions of any type at a damaged file.</summary>
internal static class ThirdParty
{
    public static T Guard<T>(string format, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not (ContentException or InputException))
        {
            throw fault.GetBaseException() as ContentException
                ?? ContentException.Damaged($"it cannot be read as {format} ({Wording.Quote(fault.GetBaseException().Message)})");
        }
    }
}
