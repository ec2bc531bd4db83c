using System.Runtime.InteropServices;
using System.Text;

namespace SymTensorFast.Native;

/// <summary>The environment that native libraries read. Outside Windows, .NET changes only a copy of its own.</summary>
internal static unsafe class NativeEnvironment
{
    public static void Set(string name, string value)
    {
        if (OperatingSystem.IsWindows())
        {
            Environment.SetEnvironmentVariable(name, value);
        }
        else if (NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "setenv", out nint setenv))
        {
            fixed (byte* nameText = Encoding.UTF8.GetBytes(name + '\0'), valueText = Encoding.UTF8.GetBytes(value + '\0'))
            {
                _ = ((delegate* unmanaged<byte*, byte*, int, int>)setenv)(nameText, valueText, 1);
            }
        }
    }
}
