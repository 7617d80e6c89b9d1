// The workbench's server. 'interlock serve' starts it with: the folder to serve, the port, each request's limits of
// time and memory, and then the command that starts a worker process.
using System.Globalization;
using System.Net.Sockets;
using Interlock.Studio;

if (args is not [var folder, var port, var seconds, var bytes, .. var workerCommand])
{
    Console.Error.WriteLine("This program is started by 'interlock serve'.");
    return 2;
}

try
{
    var timeout = TimeSpan.FromSeconds(double.Parse(seconds, CultureInfo.InvariantCulture));
    using WorkerProcesses workers = new(workerCommand, timeout, long.Parse(bytes, CultureInfo.InvariantCulture));
    Workspace userFolder = new(folder, isWritable: true);
    Workspace examples = new(Path.Combine(AppContext.BaseDirectory, "examples"), isWritable: false);
    Server server = new(userFolder, examples, workers);

    // The input is a pipe from 'interlock serve', so it ends when that does.
    var endOfInput = Task.Run(Console.In.ReadToEnd);
    await server.RunAsync(int.Parse(port, CultureInfo.InvariantCulture), endOfInput);
    return 0;
}
catch (Exception error) when (error is IOException or SocketException)
{
    Console.Error.WriteLine($"interlock: cannot serve: {error.Message}");
    return 2;
}

/// <summary>Declared so, or ASP.NET Core would make it public.</summary>
internal partial class Program;
