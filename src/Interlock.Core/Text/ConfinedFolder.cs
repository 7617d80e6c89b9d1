namespace Interlock.Core.Text;

/// <summary>A folder that paths must not lead out of, by <c>..</c> or by links.</summary>
internal sealed class ConfinedFolder(string path)
{
    private const int MostLinks = 40;

    public string Root { get; } = Real(Path.GetFullPath(path), MostLinks) ?? Path.GetFullPath(path);

    /// <summary>Where a path leads, with all links followed; the path itself if the system cannot tell.</summary>
    public static string RealPath(string path)
    {
        try
        {
            return Real(Path.Combine(Environment.CurrentDirectory, path), MostLinks) ?? path;
        }
        catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
        {
            return path;
        }
    }

    /// <summary>Where a path leads from here, with all links followed; null if that is outside.</summary>
    public string? Resolve(string relative)
    {
        try
        {
            return
                Real(Path.GetFullPath(relative, Root), MostLinks) is { } real
                && Path.GetRelativePath(Root, real) is var inner
                && !Path.IsPathRooted(inner)
                && inner.Split(Path.DirectorySeparatorChar)[0] != ".."
                ? real
                : null;
        }
        catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>In a link's target, <c>..</c> leaves the folder that was really reached, so the parts are taken one by one.</summary>
    private static string? Real(string full, int linksLeft)
    {
        string reached = Path.GetPathRoot(full)!;
        string[] parts = full[reached.Length..]
            .Split(
                [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar],
                StringSplitOptions.RemoveEmptyEntries
            );
        foreach (var (index, part) in parts.Index())
        {
            string next = Path.GetFullPath(Path.Combine(reached, part));
            if (new FileInfo(next).LinkTarget is { } target)
            {
                return linksLeft == 0
                    ? null
                    : Real(Path.Combine([reached, target, .. parts[(index + 1)..]]), linksLeft - 1);
            }

            reached = next;
        }

        return reached;
    }
}
