namespace SymTensorFast.IO;

/// <summary>A fault found by code that does not know the file's name. <see cref="Refuse.Unreadable"/> adds the name.</summary>
internal sealed class ContentException(string message, InputProblem problem = InputProblem.InvalidFile) : Exception(message)
{
    public InputProblem Problem => problem;

    public static ContentException Damaged(string cause) =>
        new($"The file is damaged or cut short: {cause}. Copy or export it again.");
}
