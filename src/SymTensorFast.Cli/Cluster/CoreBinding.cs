namespace SymTensorFast.Cli.Cluster;

/// <summary>Notices that a launcher has bound this process to one core, as Open MPI's mpirun does by default.</summary>
internal static class CoreBinding
{
    private const string Processors = "/sys/devices/system/cpu";
    private const string AllowedField = "Cpus_allowed_list:";

    /// <summary>One warning or none.</summary>
    /// <param name="threadsAsked">The value of --threads, if it was given.</param>
    public static string[] Warnings(int? threadsAsked)
    {
        if (threadsAsked <= Environment.ProcessorCount || !OperatingSystem.IsLinux() || !IsBoundToOneCore())
        {
            return [];
        }

        return
        [
            "The launcher bound this rank to one core, so it cannot use the machine's others. To lift that, give mpirun "
            + "--bind-to none, or srun --cpus-per-task N. If every core has a rank of its own, give --threads 1.",
        ];
    }

    /// <summary>Linux writes each set of processors as a list of ranges, so that equal sets are equal text.</summary>
    private static bool IsBoundToOneCore()
    {
        try
        {
            string status = File.ReadLines("/proc/self/status").FirstOrDefault(IsAllowedField, AllowedField);
            string allowed = status[AllowedField.Length..].Trim();
            string first = allowed.Split(',', '-')[0];
            string core = File.ReadAllText($"{Processors}/cpu{first}/topology/thread_siblings_list").Trim();
            string machine = File.ReadAllText($"{Processors}/online").Trim();
            return allowed != machine && (allowed == first || allowed == core);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // Some containers hide these files, and the warning is only advice.
            return false;
        }
    }

    private static bool IsAllowedField(string line) => line.StartsWith(AllowedField, StringComparison.Ordinal);
}
