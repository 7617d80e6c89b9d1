using System.Globalization;
using Interlock.Studio;

if (args is not [var folder, var port, var seconds, var bytes, .. var worker])
{
    Console.Error.WriteLine("This program is started by 'interlock serve'.");
    return 2;
}

try
{
    using Workers workers = new(
        worker,
        TimeSpan.FromSeconds(double.Parse(seconds, CultureInfo.InvariantCulture)),
        long.Parse(bytes, CultureInfo.InvariantCulture)
    );
    await new Server(
        new Workspace(folder, isWritable: true),
        new Workspace(Path.Combine(AppContext.BaseDirectory, "examples"), isWritable: false),
        workers
    ).RunAsync(int.Parse(port, CultureInfo.InvariantCulture), Task.Run(Console.In.ReadToEnd));
    return 0;
}
catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
{
    Console.Error.WriteLine($"interlock: cannot serve: {error.Message}");
    return 2;
}

/// <summary>Declared so, or ASP.NET Core would make it public.</summary>
internal partial class Program;
