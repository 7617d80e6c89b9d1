namespace Interlock.Tests.Support;

/// <summary>A test that is reported as skipped where its reference tool is not on the PATH.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class NeedsToolAttribute : FactAttribute
{
    public NeedsToolAttribute(string program)
    {
        Program = program;
        Skip = ReferenceTool.IsInstalled(program) ? null : $"{program} is not on the PATH";
    }

    public string Program { get; }
}
