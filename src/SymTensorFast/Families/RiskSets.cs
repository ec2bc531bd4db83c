using SymTensorFast.Data;

namespace SymTensorFast.Families;

/// <summary>Who is still at risk at each event. A response is a time, negated if it is censored.</summary>
/// <remarks>
/// Tied events are treated as Efron did: of d at one time, the k-th from 0 finds each of the d at risk with a share of
/// 1 - k / d, and all have their mean weight. Values "by event" are in the order of <see cref="EventWeights"/>.
/// </remarks>
internal sealed record RiskSets : Observations
{
    /// <summary>The latest first, and at one time the censored first, so that each risk set is a prefix.</summary>
    private readonly int[] _order;

    /// <summary>The places in that order of the events at each time.</summary>
    private readonly (int First, int Count)[] _ties;

    public RiskSets(double[] response, double[] weights)
        : base(response, 1, weights)
    {
        _order = [.. Enumerable.Range(0, Subjects)
            .Where(subject => weights[subject] > 0)
            .OrderByDescending(subject => Math.Abs(response[subject]))
            .ThenBy(HasEvent)];
        _ties = [.. Enumerable.Range(0, _order.Length)
            .Where(place => HasEvent(_order[place]))
            .GroupBy(place => response[_order[place]])
            .Select(places => (places.First(), places.Count()))];

        List<double> eventWeights = [];
        List<double> tiedAtRisk = [];
        foreach ((int first, int count) in _ties)
        {
            double mean = _order[first..(first + count)].Average(subject => weights[subject]);
            eventWeights.AddRange(Enumerable.Repeat(mean, count));
            tiedAtRisk.AddRange(Enumerable.Range(0, count).Select(k => mean * (count - k)));
        }

        EventWeights = [.. eventWeights];
        TiedAtRisk = [.. tiedAtRisk];
    }

    public double[] EventWeights { get; }

    /// <summary>By event, the weight at risk that has its event at that time too.</summary>
    public double[] TiedAtRisk { get; }

    public bool HasEvent(int subject) => EventTimes.IsEvent(Response[subject]);

    /// <summary>Each subject's loss at a perfect fit, for a unit of weight. A deviance leaves it out.</summary>
    public double[] PerfectLosses()
    {
        double[] losses = new double[Subjects];
        int next = 0;
        foreach ((int first, int count) in _ties)
        {
            double mean = TiedAtRisk[next..(next + count)].Average(Math.Log);
            Array.ForEach(_order[first..(first + count)], subject => losses[subject] = mean);
            next += count;
        }

        return losses;
    }

    /// <summary>For each event, the sum of the values of the subjects at risk.</summary>
    public void SumOverSubjects(ReadOnlySpan<double> bySubject, Span<double> byEvent)
    {
        double survivors = 0;
        int place = 0;
        int next = 0;
        foreach ((int first, int count) in _ties)
        {
            for (; place < first; place++)
            {
                survivors += bySubject[_order[place]];
            }

            double tied = 0;
            for (; place < first + count; place++)
            {
                tied += bySubject[_order[place]];
            }

            for (int k = 0; k < count; k++)
            {
                byEvent[next++] = survivors + (tied * (count - k) / count);
            }

            survivors += tied;
        }
    }

    /// <summary>For each subject, the sum over the events at which it is at risk: the transpose of the above.</summary>
    public void SumOverEvents(ReadOnlySpan<double> byEvent, Span<double> bySubject)
    {
        bySubject.Clear();
        double survived = 0;
        int place = _order.Length;
        int next = byEvent.Length;
        for (int tie = _ties.Length - 1; tie >= 0; tie--)
        {
            (int first, int count) = _ties[tie];
            Write(first + count, survived, bySubject);
            double own = survived;
            for (int k = count - 1; k >= 0; k--)
            {
                next--;
                own += byEvent[next] * (count - k) / count;
                survived += byEvent[next];
            }

            Write(first, own, bySubject);
        }

        Write(0, survived, bySubject);

        void Write(int downTo, double sum, Span<double> destination)
        {
            while (place > downTo)
            {
                destination[_order[--place]] = sum;
            }
        }
    }
}
