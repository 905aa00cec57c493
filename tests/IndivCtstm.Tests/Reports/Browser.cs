using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace IndivCtstm.Tests.Reports;

/// <summary>A test that needs Chromium. Without one it is skipped, except on CI, where it fails.</summary>
internal sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() =>
        Skip = Browser.Program is null && Environment.GetEnvironmentVariable("CI") != "true" ? Browser.Missing : null;
}

/// <summary>One tab of a headless Chromium of the test's own, driven over the DevTools protocol.</summary>
internal sealed class Browser : IDisposable
{
    public const string Missing = "Chromium is not on PATH, and CHROMIUM does not name it.";

    private readonly TempFolder profile = new();
    private readonly ClientWebSocket socket = new();
    private readonly CancellationTokenSource deadline = new(TimeSpan.FromMinutes(3));
    private readonly Process process;
    private string? session;
    private int sent;

    public Browser()
    {
        string[] flags =
        [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-dev-shm-usage",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--remote-debugging-port=0",
            $"--user-data-dir={profile.Path}",
            .. Environment.IsPrivilegedProcess && !OperatingSystem.IsWindows() ? new[] { "--no-sandbox" } : [],
            "about:blank",
        ];
        process = Process.Start(
            new ProcessStartInfo(Program ?? throw new FileNotFoundException(Missing), flags) { RedirectStandardError = true })!;
    }

    public static string? Program { get; } = Environment.GetEnvironmentVariable("CHROMIUM") is { Length: > 0 } given ? given
        : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder =>
                new[] { "chromium", "chromium-browser", "google-chrome", "chrome.exe" }.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);

    /// <summary>Each address that the page asked for, other than itself and what it holds in memory.</summary>
    public List<string> Requests { get; } = [];

    /// <summary>Everything that reached the console, and every uncaught exception.</summary>
    public List<string> Messages { get; } = [];

    public async Task Open(string file)
    {
        if (session is null)
        {
            await Connect();
        }

        string address = new Uri(file).AbsoluteUri;
        await Send("Page.navigate", new { url = address });

        // Asked, not awaited as an event: the blank page's own may still be on its way.
        while (!await Evaluate<bool>("location.protocol == 'file:' && document.readyState == 'complete'"))
        {
            await Task.Delay(20, deadline.Token);
        }

        Requests.RemoveAll(request => request == address);
    }

    public async Task<T> Evaluate<T>(string expression)
    {
        JsonNode answer = await Send("Runtime.evaluate", new { expression, returnByValue = true, awaitPromise = true, userGesture = true });
        return answer["exceptionDetails"] is { } failure
            ? throw new InvalidOperationException(failure.ToJsonString())
            : answer["result"]!["value"].Deserialize<T>()!;
    }

    /// <summary>Clicks an element, and returns the file that this saves.</summary>
    public async Task<(string Name, byte[] Bytes)> Download(string selector)
    {
        string folder = Directory.CreateDirectory(profile.At($"download-{sent}")).FullName;
        await Send("Page.setDownloadBehavior", new { behavior = "allow", downloadPath = folder });
        await Evaluate<bool>($"document.querySelector({JsonSerializer.Serialize(selector)}).click(), true");

        // The file gets its own name only when it is whole. The event that says so can come before the click's answer.
        string? file;
        while ((file = Directory.GetFiles(folder).SingleOrDefault(IsWhole)) is null)
        {
            await Task.Delay(20, deadline.Token);
        }

        return (Path.GetFileName(file), await File.ReadAllBytesAsync(file));
    }

    public void Dispose()
    {
        socket.Dispose();
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
        deadline.Dispose();

        // Chromium's helpers die a moment after it, and may write to the profile until then.
        for (int tries = 1; Directory.Exists(profile.Path); tries++)
        {
            try
            {
                profile.Dispose();
            }
            catch (IOException) when (tries < 50)
            {
                Thread.Sleep(100);
            }
        }
    }

    private static bool IsWhole(string file) =>
        Path.GetExtension(file) is ".svg" or ".png" && new FileInfo(file) is { Exists: true, Length: > 0 };

    private async Task Connect()
    {
        const string Lead = "DevTools listening on ";
        string? line, said = "";
        while ((line = await process.StandardError.ReadLineAsync(deadline.Token))?.StartsWith(Lead, StringComparison.Ordinal) == false)
        {
            said += line + "\n";
        }

        _ = process.StandardError.ReadToEndAsync();
        socket.Options.Proxy = null;
        await socket.ConnectAsync(
            new(line?[Lead.Length..] ?? throw new InvalidOperationException($"Chromium did not start:\n{said}")), deadline.Token);
        string? targetId = (string?)(await Send("Target.createTarget", new { url = "about:blank" }))["targetId"];
        session = (string?)(await Send("Target.attachToTarget", new { targetId, flatten = true }))["sessionId"];
        foreach (string domain in new[] { "Page", "Network", "Runtime", "Log" })
        {
            await Send($"{domain}.enable", new { });
        }
    }

    private async Task<JsonNode> Send(string method, object parameters)
    {
        var command = new JsonObject { ["id"] = ++sent, ["method"] = method, ["params"] = JsonSerializer.SerializeToNode(parameters) };
        if (session is not null)
        {
            command["sessionId"] = session;
        }

        await socket.SendAsync(JsonSerializer.SerializeToUtf8Bytes(command), WebSocketMessageType.Text, endOfMessage: true, deadline.Token);
        while (true)
        {
            if (await Receive() is var message && (int?)message["id"] == sent)
            {
                return message["result"] ?? throw new InvalidOperationException(message.ToJsonString());
            }
        }
    }

    private async Task<JsonNode> Receive()
    {
        using var bytes = new MemoryStream();
        var buffer = new byte[1 << 16];
        WebSocketReceiveResult part;
        do
        {
            part = await socket.ReceiveAsync(buffer, deadline.Token);
            bytes.Write(buffer, 0, part.Count);
        }
        while (!part.EndOfMessage);
        JsonNode message = JsonNode.Parse(bytes.ToArray())!;
        switch ((string?)message["method"])
        {
            case "Network.requestWillBeSent" when (string)message["params"]!["request"]!["url"]! is var url
                && url.Split(':')[0] is not ("data" or "blob"):
                Requests.Add(url);
                break;
            case "Runtime.consoleAPICalled" or "Runtime.exceptionThrown" or "Log.entryAdded":
                Messages.Add(message["params"]!.ToJsonString());
                break;
        }

        return message;
    }
}
