using System.Globalization;
using Interlock.Hunt;

// The arguments come from scripts/hunt and scripts/fuzz.
return args switch
{
    ["hunt", var minutes, .. var name] when double.TryParse(minutes, CultureInfo.InvariantCulture, out double length) =>
        Differential.Hunt(TimeSpan.FromMinutes(length), name.FirstOrDefault() ?? ""),
    ["hunt", "--replay", var file] => Differential.Replay(file),
    ["prepare", var language, var folder, .. var samples] when Fuzzing.Knows(language) => Fuzzing.Prepare(
        language,
        folder,
        samples
    ),
    ["fuzz", var language] => Fuzzing.Serve(language),
    ["read", var language, .. var files] => Fuzzing.Retry(language, files),
    _ => Usage(),
};

static int Usage()
{
    Console.Error.WriteLine(
        $"usage: scripts/hunt MINUTES [PART_OF_A_TEST'S_NAME] | --replay FILE\n       scripts/fuzz {string.Join('|', Fuzzing.Languages)} MINUTES [FOLDER_OF_SAMPLES...]"
    );
    return 2;
}
