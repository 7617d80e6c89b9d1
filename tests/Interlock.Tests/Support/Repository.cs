namespace Interlock.Tests.Support;

/// <summary>Finds the files of the checkout that the tests were built in.</summary>
internal static class Repository
{
    private static readonly string Root = FindRoot(AppContext.BaseDirectory);

    /// <summary>The full path of a file or folder that is given relative to the root.</summary>
    public static string File(string path) => Path.Combine(Root, path);

    private static string FindRoot(string folder) =>
        System.IO.File.Exists(Path.Combine(folder, "Interlock.slnx"))
            ? folder
            : FindRoot(Directory.GetParent(folder)!.FullName);
}
