using System.Text;

namespace SymTensorFast.IO;

/// <summary>
/// A model with its region names, the coding of its table and the preprocessing of its files: what model.json holds.
/// </summary>
/// <remarks>Immutable. <see cref="Cohort.Describe"/> makes one for a model that was fitted to files.</remarks>
public sealed class SavedModel
{
    /// <summary>Describes a model that was fitted to data in memory.</summary>
    /// <param name="model">The model.</param>
    /// <param name="regionNames">One a region, or null.</param>
    /// <param name="covariateNames">The column of each covariate; z1, z2 and so on if null.</param>
    /// <exception cref="InputException">A list is not as long as the model needs.</exception>
    public SavedModel(
        RegressionModel model, IReadOnlyList<string>? regionNames = null, IReadOnlyList<string>? covariateNames = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        int covariates = model.CovariateCount, regions = model.Dimensions[0];
        if ((regionNames?.Count ?? regions) != regions || (covariateNames?.Count ?? covariates) != covariates)
        {
            throw Refuse.Input(
                InputProblem.SizeMismatch, $"The model needs {regions} region names and {covariates} covariate names.");
        }

        IEnumerable<string> columns = covariateNames ?? Enumerable.Range(1, covariates).Select(number => $"z{number}");
        (Model, Preprocessing) = (model, Preprocessing.None);
        Regions = new RegionSet(regions, regionNames is null ? null : RegionSet.Distinct([.. regionNames]));
        Coding = new TableCoding(null, null, [.. columns.Select(column => new CovariateCoding(column, null))], null, []);
    }

    internal SavedModel(RegressionModel model, RegionSet regions, Preprocessing preprocessing, TableCoding coding) =>
        (Model, Regions, Preprocessing, Coding) = (model, regions, preprocessing, coding);

    /// <summary>
    /// The model itself, for data in memory. A fit with the default options gives a <see cref="SymmetricModel"/>.
    /// </summary>
    public RegressionModel Model { get; }

    /// <summary>One name a region; the numbers from 1 if nothing named them.</summary>
    public IReadOnlyList<string> RegionNames => Regions.DisplayNames;

    /// <summary>One name for each of the model's covariate effects. An indicator is named COLUMN=LEVEL.</summary>
    public IReadOnlyList<string> CovariateNames => Coding.CovariateNames;

    internal RegionSet Regions { get; }

    internal Preprocessing Preprocessing { get; }

    internal TableCoding Coding { get; }

    /// <summary>Reads a model file.</summary>
    /// <exception cref="InputException">The file is absent, damaged, or from a later version.</exception>
    public static SavedModel Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Refuse.Naming(path, () =>
        {
            using var file = DataFile.Open(path);
            byte[] head = file.Bytes.Head(64);
            Encoding encoding = TextEncoding.Wide(head) ?? Encoding.UTF8;
            if (encoding.GetString(head).TrimStart('\uFEFF').TrimStart() is not (['{', ..] or ""))
            {
                throw new ContentException("It is not a model file. Give the model.json that a fit wrote.");
            }

            Limits.RequireMemory(2 * file.Bytes.Length);
            byte[] json = file.Bytes.ReadBytes(0, file.Bytes.Length);
            json = encoding == Encoding.UTF8 ? json : Encoding.Convert(encoding, Encoding.UTF8, json);
            return ModelJson.Read(json.AsMemory(json.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? 3 : 0));
        });
    }

    /// <summary>Writes a model file that reads back exactly. It appears whole or not at all.</summary>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        AtomicFile.Write(path, Write);
    }

    /// <summary>
    /// Applies the model to files, with the measure and coding that it was fitted with. Regions are matched by name.
    /// </summary>
    /// <param name="source">Its subjects are read a few at a time, so any number of them fit in memory.</param>
    /// <param name="table">
    /// The path of a table. It is needed for covariates; if it has the response, that is reported too.
    /// </param>
    /// <param name="options">The id column, if not the training table's, and further codes for missing.</param>
    /// <param name="progress">Receives the share done, from 0 to 1.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">A file does not fit the model, or a column has a level that it has not seen.</exception>
    public Predictions Predict(
        MatrixSource source,
        string? table = null,
        TableOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        return Predictor.Run(this, source, table, options ?? new TableOptions(), progress, cancellation);
    }

    internal void Write(Stream stream) => ModelJson.Write(stream, this);
}
