using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;

namespace SymTensorFast.CApi;

/// <summary>What keeps C safe from exceptions, and the library safe from bad pointers, lengths and handles.</summary>
internal static unsafe class Boundary
{
    private const int Ok = 0;
    private const int InvalidArgument = 1;
    private const int InvalidInput = 2;
    private const int OutOfMemory = 3;
    private const int InternalError = 4;
    private const int Cancelled = 5;

    /// <summary>A handle is a number that is never reused, so a stale one is refused and not followed.</summary>
    private static readonly ConcurrentDictionary<nint, object> Handles = new();

    private static readonly byte[] NoError = Pinned("");
    private static readonly byte[] NoMemory = Pinned("There is not enough memory.");
    private static readonly ThreadLocal<byte[]> Error = new(() => NoError);
    private static readonly long[] LastHandle = [0];

    public static byte* LastError => Address(Error.Value!);

    /// <summary>UTF-8 with its terminator, which the collector does not move.</summary>
    public static byte[] Pinned(string text)
    {
        byte[] bytes = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(text) + 1, pinned: true);
        Encoding.UTF8.GetBytes(text, bytes);
        return bytes;
    }

    public static byte* Address(byte[] pinned) => (byte*)Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);

    public static int Guard(Action call)
    {
        try
        {
            call();
            Error.Value = NoError;
            return Ok;
        }
        catch (OutOfMemoryException)
        {
            Error.Value = NoMemory;
            return OutOfMemory;
        }
        catch (Exception error)
        {
            Error.Value = Pinned(error.Message);
            return error switch
            {
                OperationCanceledException => Cancelled,
                InputException or IOException or UnauthorizedAccessException => InvalidInput,
                ArgumentException or ObjectDisposedException => InvalidArgument,
                _ => InternalError,
            };
        }
    }

    /// <summary>The caller's variable is null unless this succeeds.</summary>
    public static int Create(nint* handle, string name, Func<object> make) => Guard(() =>
    {
        Require(handle, 1, 1, name);
        *handle = 0;
        object made = make();
        nint number = (nint)Interlocked.Increment(ref LastHandle[0]);
        Handles[number] = made;
        *handle = number;
    });

    public static T Get<T>(nint handle, string name) => Handles.GetValueOrDefault(handle) is T found
        ? found
        : throw new ArgumentException($"{name} is null, freed, or not a handle of that kind. Give one that this library made.");

    public static int Free<T>(nint handle, string name, Action<T>? release = null) => Guard(() =>
    {
        if (handle != 0 && Get<T>(handle, name) is { } found && Handles.TryRemove(handle, out _))
        {
            release?.Invoke(found);
        }
    });

    public static void Require(void* start, nuint length, UInt128 expected, string name)
    {
        if (length != expected || (start is null && length > 0))
        {
            throw new ArgumentException(
                length == expected
                    ? $"{name} is null. Give memory for it."
                    : $"{name} has a length of {length}. Give {expected}.");
        }
    }

    public static Span<T> Span<T>(T* start, nuint length, string name)
        where T : unmanaged
    {
        Require(start, length, length, name);
        return new Span<T>(start, Count(length, $"The length of {name}", least: 0));
    }

    public static string Text(byte* text, string name)
    {
        Require(text, 1, 1, name);
        return Marshal.PtrToStringUTF8((nint)text)!;
    }

    /// <summary>Null for an empty list.</summary>
    public static string[]? Texts(byte** texts, nuint length, string name)
    {
        nint[] addresses = Span((nint*)texts, length, name).ToArray();
        return addresses.Length == 0 ? null : Array.ConvertAll(addresses, address => Text((byte*)address, $"One of {name}"));
    }

    /// <summary>Copies a structure for a program of this version, or its first fields for one of the first.</summary>
    public static void CopyVersion<T>(T* source, T* destination, nuint size, nuint firstSize, string name)
        where T : unmanaged
    {
        Require(destination, size, size == firstSize ? size : (uint)sizeof(T), name);
        NativeMemory.Copy(source, destination, size);
    }

    public static T Choice<T>(int value, string name)
        where T : struct, Enum
    {
        var choice = (T)Enum.ToObject(typeof(T), value);
        return Enum.IsDefined(choice) ? choice : throw new ArgumentException($"{name} is {value}. Give a value of symtensor.h.");
    }

    public static int Count(nuint value, string name, int least = 1) => value >= (nuint)least && value <= int.MaxValue
        ? (int)value
        : throw new ArgumentException($"{name} is {value}. Give from {least} to {int.MaxValue}.");

    public static void RequireFlags(int flags, int known)
    {
        if ((flags & ~known) != 0)
        {
            throw new ArgumentException($"The flags are {flags}, which has a bit that this version does not know. Clear it.");
        }
    }
}
