using System.Numerics;
using System.Runtime.InteropServices;
using SymTensorFast.Data;
using SymTensorFast.Models;

namespace SymTensorFast.CApi;

/// <summary>stf_subjects.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Subjects(
    nuint count, nuint regions, void* matrices, nuint matricesLength, double* covariates, nuint covariatesLength)
{
    public const int SinglePrecision = 1;
    public const int AllowMissing = 2;
    private const int Floats = 4;

    public nuint Size = (nuint)sizeof(Subjects);
    public nuint Count = count;
    public nuint Regions = regions;
    public int Layout;
    public int Flags;
    public void* Matrices = matrices;
    public nuint MatricesLength = matricesLength;
    public double* Covariates = covariates;
    public nuint CovariatesLength = covariatesLength;
    public double* Offset;
    public nuint OffsetLength;

    /// <summary>Whether the matrices are as stf_predict takes them.</summary>
    public readonly bool AreWholeDoubles => Half is null && !AreFloats;

    public readonly ReadOnlySpan<double> CovariateValues => Boundary.Span(Covariates, CovariatesLength, "covariates");

    public readonly ReadOnlySpan<double> OffsetValues => Boundary.Span(Offset, OffsetLength, "offset");

    private readonly bool AreFloats => (Flags & Floats) != 0;

    private readonly PackedOrder? Half => Layout switch
    {
        0 => null,
        1 => PackedOrder.Lower,
        2 => PackedOrder.StrictLower,
        3 => PackedOrder.Upper,
        4 => PackedOrder.StrictUpper,
        _ => throw new ArgumentException($"The layout is {Layout}. Give a value of symtensor.h."),
    };

    private readonly bool LacksDiagonal => Half is PackedOrder.StrictLower or PackedOrder.StrictUpper;

    private readonly UInt128 EntriesEach =>
        Half is null ? (UInt128)Regions * Regions : (UInt128)Regions * (LacksDiagonal ? Regions - 1 : Regions + 1) / 2;

    public static Subjects Read(Subjects* given)
    {
        Boundary.Require(given, 1, 1, "subjects");
        Boundary.Require(given, given->Size, (uint)sizeof(Subjects), "subjects, by its field size,");
        Boundary.RequireFlags(given->Flags, SinglePrecision | AllowMissing | Floats);
        return *given;
    }

    public readonly void RequireLengths(nuint covariatesEach)
    {
        Boundary.Count(Regions, "regions");
        Boundary.Require(Matrices, MatricesLength, Count * EntriesEach, "matrices");
        Boundary.Require(Covariates, CovariatesLength, (UInt128)Count * covariatesEach, "covariates");
        Boundary.Require(Offset, OffsetLength, OffsetLength == 0 ? 0 : Count, "offset");
    }

    public readonly ReadOnlySpan<T> Matrix<T>(int subject)
        where T : unmanaged => new((T*)Matrices + (subject * (nint)EntriesEach), (int)EntriesEach);

    public readonly Dataset ToDataset(double* response, nuint responseLength, double* weights, nuint weightsLength)
    {
        Boundary.Count(Count, "subjects");
        RequireLengths(CovariatesLength / Count);
        Boundary.Require(response, responseLength, Math.Max(1, responseLength / Count) * Count, "response");
        Boundary.Require(weights, weightsLength, weightsLength == 0 ? 0 : Count, "weights");
        SymmetricStack stack = NewStack();
        try
        {
            for (int subject = 0; subject < stack.Subjects; subject++)
            {
                Store(stack, subject);
            }

            return new Dataset(
                stack,
                Boundary.Span(response, responseLength, "response"),
                CovariateValues,
                Boundary.Span(weights, weightsLength, "weights"),
                OffsetValues,
                responses: (int)(responseLength / Count));
        }
        catch
        {
            stack.Dispose();
            throw;
        }
    }

    public readonly SymmetricStack NewStack() => new(
        (int)Count, (int)Regions, (Flags & (SinglePrecision | Floats)) != 0 ? Precision.Single : Precision.Double);

    /// <summary>Stores the matrices by the rules for prediction. A diagonal that is absent or ignored is missing.</summary>
    public readonly void StoreForPrediction(SymmetricStack stack, bool ignoreDiagonal)
    {
        double[] packed = new double[Triangle.Length(stack.Regions)];
        for (int subject = 0; subject < stack.Subjects; subject++)
        {
            if (AreFloats)
            {
                Pack<float>(subject, packed);
            }
            else
            {
                Pack<double>(subject, packed);
            }

            if (ignoreDiagonal || LacksDiagonal)
            {
                for (int region = 0; region < stack.Regions; region++)
                {
                    packed[Triangle.Index(region, region)] = double.NaN;
                }
            }

            stack.SetTriangle(subject, packed, PackedOrder.Lower, allowMissing: true);
        }
    }

    private readonly void Pack<T>(int subject, Span<double> packed)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Half is { } order)
        {
            TrianglePacker.Pack(Matrix<T>(subject), order, (int)Regions, packed);
            return;
        }

        try
        {
            MirroredMatrix.Pack(Matrix<T>(subject), (int)Regions, packed);
        }
        catch (InputException refusal)
        {
            throw Prediction.OfSubject(subject, refusal);
        }
    }

    private readonly void Store(SymmetricStack stack, int subject)
    {
        bool allowMissing = (Flags & AllowMissing) != 0;
        switch (Half)
        {
            case null when AreFloats:
                stack.SetMatrix(subject, Matrix<float>(subject), allowMissing);
                break;
            case null:
                stack.SetMatrix(subject, Matrix<double>(subject), allowMissing);
                break;
            case { } order when AreFloats:
                stack.SetTriangle(subject, Matrix<float>(subject), order, allowMissing);
                break;
            case { } order:
                stack.SetTriangle(subject, Matrix<double>(subject), order, allowMissing);
                break;
        }
    }
}
