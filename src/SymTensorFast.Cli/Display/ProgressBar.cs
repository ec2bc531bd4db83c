using Spectre.Console;

namespace SymTensorFast.Cli.Display;

/// <summary>A bar drawn by a thread of its own, which clears it when disposed.</summary>
internal sealed class ProgressBar : IProgress<double>, IDisposable
{
    /// <summary>Short work shows no bar, and so never pays for loading the library that draws it.</summary>
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(0.7);

    private static readonly TimeSpan Refresh = TimeSpan.FromSeconds(0.1);

    private readonly ManualResetEventSlim _finished = new();
    private readonly Thread _painter;
    private double _fraction;

    public ProgressBar(string label, TextWriter terminal)
    {
        _painter = new Thread(() =>
        {
            if (!_finished.Wait(Delay))
            {
                Draw(label, terminal);
            }
        });
        _painter.Start();
    }

    public void Report(double value) => Volatile.Write(ref _fraction, value);

    public void Dispose()
    {
        _finished.Set();
        _painter.Join();
        _finished.Dispose();
    }

    private void Draw(string label, TextWriter terminal)
    {
        // Left to itself the library would look at standard output, which may be a file while this is a terminal.
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(terminal),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
        });

        ProgressColumn[] columns =
            [new TaskDescriptionColumn(), new ProgressBarColumn { Width = 30 }, new PercentageColumn(), new SpinnerColumn()];
        console.Progress().AutoClear(true).AutoRefresh(false).Columns(columns).Start(context =>
        {
            ProgressTask task = context.AddTask(Markup.Escape(label), maxValue: 1);
            do
            {
                task.Value = Volatile.Read(ref _fraction);
                task.IsIndeterminate = task.Value == 0;
                context.Refresh();
            }
            while (!_finished.Wait(Refresh));
        });
    }
}
