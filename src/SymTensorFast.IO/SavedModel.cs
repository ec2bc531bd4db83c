using System.Text;
using SymTensorFast.Transforms;

namespace SymTensorFast.IO;

/// <summary>
/// A model with its region names, the coding of its table and the preprocessing of its files: what model.json holds.
/// </summary>
/// <remarks>Immutable. <see cref="Cohort.Describe"/> makes one for a model that was fitted to files.</remarks>
public sealed class SavedModel
{
    private const int HeadLength = 64;

    /// <summary>Describes a model that was fitted to data in memory.</summary>
    /// <param name="model">The model.</param>
    /// <param name="regionNames">One a region, or null.</param>
    /// <param name="covariateNames">The column of each covariate; z1, z2 and so on if null.</param>
    /// <exception cref="InputException">A list is not as long as the model needs.</exception>
    public SavedModel(
        RegressionModel model, IReadOnlyList<string>? regionNames = null, IReadOnlyList<string>? covariateNames = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        int covariates = model.CovariateCount;
        int regions = model.Dimensions[0];
        if ((regionNames?.Count ?? regions) != regions || (covariateNames?.Count ?? covariates) != covariates)
        {
            throw Refuse.Input(
                InputProblem.SizeMismatch, $"The model needs {regions} region names and {covariates} covariate names.");
        }

        IEnumerable<string> columns = covariateNames ?? Enumerable.Range(1, covariates).Select(number => $"z{number}");
        Model = model;
        Preprocessing = Preprocessing.None;
        Regions = new RegionSet(regions, regionNames is null ? null : RegionSet.Distinct([.. regionNames]));
        Coding = new TableCoding(null, null, [.. columns.Select(column => new CovariateCoding(column, null))], null, []);
    }

    internal SavedModel(
        RegressionModel model, RegionSet regions, Preprocessing preprocessing, TableCoding coding,
        EdgeProfile? trainingEdges = null)
    {
        Model = model;
        Regions = regions;
        Preprocessing = preprocessing;
        Coding = coding;
        TrainingEdges = trainingEdges;
    }

    /// <summary>
    /// The model itself, for data in memory. A fit with the default options gives a <see cref="SymmetricModel"/>.
    /// </summary>
    public RegressionModel Model { get; }

    /// <summary>One name a region; the numbers from 1 if nothing named them.</summary>
    public IReadOnlyList<string> RegionNames => Regions.DisplayNames;

    /// <summary>One name for each of the model's covariate effects. An indicator is named COLUMN=LEVEL.</summary>
    public IReadOnlyList<string> CovariateNames => Coding.CovariateNames;

    /// <summary>The classes in the order of their codes from 0; empty if the response is numeric or they have no names.</summary>
    public IReadOnlyList<string> Classes => Coding.Response?.Levels ?? [];

    /// <summary>Whether <see cref="Model"/> predicts the logarithm of the response, which <see cref="Predict"/> undoes.</summary>
    public bool LogResponse => Coding.Response?.IsLogged ?? false;

    /// <summary>Null if the model was not described beside its training data.</summary>
    internal EdgeProfile? TrainingEdges { get; }

    /// <summary>The same.</summary>
    internal TrainingSubjects? TrainingSubjects { get; init; }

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
            RequireJson(file.Bytes.Head(HeadLength));
            Limits.RequireMemory(2 * file.Bytes.Length);
            return Parse(file.Bytes.ReadBytes(0, file.Bytes.Length));
        });
    }

    /// <summary>Reads a model file from the rest of a stream, which stays open.</summary>
    /// <exception cref="InputException">It is damaged, or from a later version.</exception>
    public static SavedModel Read(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using var copy = new MemoryStream();
        stream.CopyTo(copy);
        byte[] bytes = copy.ToArray();
        return Refuse.Naming("The model", () =>
        {
            RequireJson([.. bytes.Take(HeadLength)]);
            return Parse(bytes);
        });
    }

    /// <summary>This model with names for its classes, in the order of their codes from 0.</summary>
    /// <exception cref="InputException">The model has another number of classes, or two names are alike.</exception>
    public SavedModel WithClasses(IReadOnlyList<string> classes)
    {
        ArgumentNullException.ThrowIfNull(classes);
        bool isMultinomial = Model.Family is Family.Multinomial or Family.Ordinal;
        if (!isMultinomial && Model.Family != Family.Binomial)
        {
            throw Refuse.Option("Only a binomial, multinomial or ordinal model has classes.");
        }

        int count = isMultinomial ? Model.Outputs : 2;
        if (classes.Count != count || classes.DistinctBy(TableColumn.LevelKey).Count() != count)
        {
            throw Refuse.Input(InputProblem.SizeMismatch, $"The model needs {count} different names for its classes.");
        }

        var response = new ResponseCoding(Coding.Response?.Columns ?? ["class"], [.. classes], IsLogged: false, isMultinomial);
        return With(Coding with { Response = response });
    }

    /// <summary>Writes a model file that reads back exactly. It appears whole or not at all.</summary>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        AtomicFile.Write(path, Write);
    }

    /// <summary>Writes the same to a stream, which stays open.</summary>
    public void Write(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ModelJson.Write(stream, this);
    }

    /// <summary>
    /// Applies the model to files, with the measure, transform and coding that it was fitted with. Regions are
    /// matched by name. The report warns of matrices that are unlike the training ones in scale or mean.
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
        Predictions predictions = Predictor.Run(this, source, table, options ?? new TableOptions(), progress, cancellation);
        predictions.AddIntervals(this);
        predictions.Confirmation = NewSubjectTest.Run(this, predictions);
        return predictions;
    }

    /// <summary>Describes a model beside the matrices that it was fitted to, as they were read.</summary>
    internal static SavedModel Describe(
        RegressionModel model, TensorStack training, ReadReport report, Preprocessing preprocessing, TableCoding coding)
    {
        if (!StackOrigin.Of(training).Applied.IsNone)
        {
            model = model.WithTransform(model.Transform, training);
        }

        // These transforms need a subject's own diagonal.
        if (model.Basics.Transform.IsSpectral)
        {
            preprocessing = preprocessing with { ConstantDiagonal = false };
        }

        return new SavedModel(model, report.Regions, preprocessing, coding, EdgeProfile.Of(training))
        {
            TrainingSubjects = TrainingSubjects.Of(training, report.People),
        };
    }

    internal SavedModel With(TableCoding coding) =>
        new(Model, Regions, Preprocessing, coding, TrainingEdges) { TrainingSubjects = TrainingSubjects };

    internal SavedModel With(Preprocessing preprocessing) =>
        new(Model, Regions, preprocessing, Coding, TrainingEdges) { TrainingSubjects = TrainingSubjects };

    private static void RequireJson(byte[] head)
    {
        Encoding encoding = TextEncoding.Wide(head) ?? Encoding.UTF8;
        if (encoding.GetString(head).TrimStart('\uFEFF').TrimStart() is not (['{', ..] or ""))
        {
            throw new ContentException("It is not a model file. Give the model.json that a fit wrote.");
        }
    }

    private static SavedModel Parse(byte[] json)
    {
        if (TextEncoding.Wide([.. json.Take(HeadLength)]) is { } wide)
        {
            json = Encoding.Convert(wide, Encoding.UTF8, json);
        }

        ReadOnlySpan<byte> mark = Encoding.UTF8.Preamble;
        return ModelJson.Read(json.AsMemory(json.AsSpan().StartsWith(mark) ? mark.Length : 0));
    }
}
