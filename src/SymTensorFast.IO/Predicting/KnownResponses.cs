namespace SymTensorFast.IO;

/// <summary>The outcomes of new subjects, where their table has the columns that a model was fitted to.</summary>
internal sealed class KnownResponses
{
    private readonly ResponseCoding? _coding;

    public KnownResponses(ResponseCoding? coding, Table? table)
    {
        string[] names = coding?.AllColumns ?? [];
        _coding = coding;
        Columns = table is not null && names.All(table.Has) ? Array.ConvertAll(names, table.Column) : [];
    }

    /// <summary>The responses, and then any event; empty unless the table has them all.</summary>
    public TableColumn[] Columns { get; }

    /// <summary>Both are empty without <see cref="Columns"/>. A time is NaN unless its event is known too.</summary>
    public (double[] Observed, bool[] Events) Read(int[] rows)
    {
        if (Columns is [])
        {
            return ([], []);
        }

        if (_coding!.Event is not { } marked)
        {
            return (_coding.Encode(Columns, rows), []);
        }

        (TableColumn time, TableColumn flag) = (Columns[0], Columns[^1]);
        int[] known = Array.FindAll(rows, row => !flag.IsMissing(row));
        bool[] events = EventColumn.Read(flag, known, marked.Level);
        HashSet<int> ended = [.. known.Where((_, i) => events[i])];
        ResponseCoding.RequireRange(time, rows, Family.Cox, log: false);
        double[] times = [.. time.Numbers(rows).Zip(rows, (value, row) => flag.IsMissing(row) ? double.NaN : value)];
        return (times, Array.ConvertAll(rows, ended.Contains));
    }
}
