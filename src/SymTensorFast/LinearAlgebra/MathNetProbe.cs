using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace SymTensorFast.LinearAlgebra;

/// <summary>Finds Math.NET's provider, without loading Math.NET unless there is a reason to.</summary>
internal static class MathNetProbe
{
    private const string MklAssembly = "MathNet.Numerics.Providers.MKL";

    /// <summary>
    /// The trimmer turns this into false, and so drops Math.NET's search for providers, which uses reflection and
    /// would give every trimmed application a warning.
    /// </summary>
    [FeatureGuard(typeof(RequiresUnreferencedCodeAttribute))]
#pragma warning disable IL4000 // The analyzer cannot tell that the trimmer replaces the value.
    private static bool IsUntrimmed => RuntimeFeature.IsDynamicCodeSupported;
#pragma warning restore IL4000

    /// <summary>The backend over the MKL provider, if that is what Math.NET uses.</summary>
    public static LinearAlgebraBackend? FindMkl(out string failure)
    {
        if (!IsUntrimmed)
        {
            failure = "a trimmed or NativeAOT application cannot use it";
            return null;
        }

        if (Type.GetType($"{MklAssembly}.MklControl, {MklAssembly}", throwOnError: false) is null)
        {
            failure = "the application does not reference its package";
            return null;
        }

        failure = "its native library did not load, or the application chose another provider";
        return MklIsActive() ? Wrap("Math.NET's MKL provider is active, and is preferred to the others.") : null;
    }

    /// <summary>The backend over whichever provider Math.NET uses; null in a trimmed application.</summary>
    public static LinearAlgebraBackend? ActiveProvider(string reason) => IsUntrimmed ? Wrap(reason) : null;

    /// <summary>The MKL provider's own binding of mkl_set_num_threads, which it does not make public; null for another.</summary>
    [RequiresUnreferencedCode("It finds a method by its name.")]
    public static Action<int>? NativeThreadSetter(Assembly provider) => provider
        .GetType($"{MklAssembly}.SafeNativeMethods")
        ?.GetMethod("set_max_threads", BindingFlags.Static | BindingFlags.NonPublic, [typeof(int)])
        ?.CreateDelegate<Action<int>>();

    // Compiling either method below loads Math.NET, so neither may be inlined. Reading Provider makes Math.NET
    // activate MKL if it can, unless the application has already made its own choice.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool MklIsActive() => LinearAlgebraControl.Provider.GetType().Assembly.GetName().Name == MklAssembly;

    [MethodImpl(MethodImplOptions.NoInlining)]
    [RequiresUnreferencedCode("Math.NET finds its provider by reflection.")]
    private static MathNetBackend Wrap(string reason)
    {
        ILinearAlgebraProvider provider = LinearAlgebraControl.Provider;
        return new MathNetBackend(provider, reason, NativeThreadSetter(provider.GetType().Assembly));
    }
}
