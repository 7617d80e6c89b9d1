using System.Globalization;
using Interlock.Hunt;

// The long searches for bugs that are too slow for the test suite. The arguments come from scripts/hunt, which runs the
// random tests on fresh seeds, and from scripts/fuzz, which runs AFL++ on the readers.
switch (args)
{
    case ["hunt", var text, .. var filter] when double.TryParse(text, CultureInfo.InvariantCulture, out double minutes):
        return SeedHunt.Run(TimeSpan.FromMinutes(minutes), nameFilter: filter.FirstOrDefault() ?? "");
    case ["hunt", "--replay", var file]:
        return SeedHunt.Replay(file);
    case ["prepare", var language, var folder, .. var sampleFolders] when FuzzTarget.Extensions.ContainsKey(language):
        FuzzSetup.Prepare(language, folder, sampleFolders);
        return 0;
    case ["fuzz", var language]:
        FuzzTarget.Serve(language);
        return 0;
    case ["read", var language, .. var files]:
        return FuzzTarget.Triage(language, files);
    default:
        string languages = string.Join('|', FuzzTarget.Extensions.Keys);
        Console.Error.WriteLine(
            "usage: scripts/hunt MINUTES [PART_OF_A_TEST'S_NAME] | --replay FILE\n"
                + $"       scripts/fuzz {languages} MINUTES [FOLDER_OF_SAMPLES...]"
        );
        return 2;
}
