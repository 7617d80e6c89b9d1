namespace Interlock.Core.Text;

/// <summary>A folder that paths must not lead out of, by <c>..</c> or by links.</summary>
internal sealed class ConfinedFolder(string path)
{
    /// <summary>As many as Linux follows. A longer chain is taken for a cycle.</summary>
    private const int MostLinks = 40;

    public string Root { get; } = FollowLinks(Path.GetFullPath(path), MostLinks) ?? Path.GetFullPath(path);

    /// <summary>Where a path leads, with all links followed; the path itself if the system cannot tell.</summary>
    public static string RealPath(string path)
    {
        try
        {
            return FollowLinks(Path.Combine(Environment.CurrentDirectory, path), MostLinks) ?? path;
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
            string? real = FollowLinks(Path.GetFullPath(relative, Root), MostLinks);
            return real is not null && Contains(real) ? real : null;
        }
        catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private bool Contains(string realPath)
    {
        string fromRoot = Path.GetRelativePath(Root, realPath);
        return !Path.IsPathRooted(fromRoot) && fromRoot.Split(Path.DirectorySeparatorChar)[0] != "..";
    }

    /// <summary>
    /// A full path without links; null if it has too many. In a link's target, <c>..</c> leaves the folder that was
    /// really reached, so the parts are taken one by one.
    /// </summary>
    private static string? FollowLinks(string full, int linksLeft)
    {
        string reached = Path.GetPathRoot(full)!;
        char[] separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];
        string[] parts = full[reached.Length..].Split(separators, StringSplitOptions.RemoveEmptyEntries);
        foreach (var (index, part) in parts.Index())
        {
            string next = Path.GetFullPath(Path.Combine(reached, part));
            if (new FileInfo(next).LinkTarget is { } target)
            {
                if (linksLeft == 0)
                {
                    return null;
                }

                string redirected = Path.Combine([reached, target, .. parts[(index + 1)..]]);
                return FollowLinks(redirected, linksLeft - 1);
            }

            reached = next;
        }

        return reached;
    }
}
