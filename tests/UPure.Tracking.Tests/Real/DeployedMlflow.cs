using System.Net;

namespace UPure.Tracking.Tests;

/// <summary>MLflow as a team runs it: with TLS, passwords, workspaces and a static prefix, all at once.</summary>
public sealed class DeployedMlflow : RealMlflow
{
    /// <summary>With all that an INI file could take for something else.</summary>
    public const string Password = "\"50% = a:b #c ;d\"";

    private bool prepared;

    public DeployedMlflow() => Certificates.Create(Folder["server.pem"], IPAddress.Loopback).Dispose();

    public override string Address => base.Address.Replace("http:", "https:", StringComparison.Ordinal);

    public (string, string) Trust => ("MLFLOW_TRACKING_SERVER_CERT_PATH", Folder["server.pem"]);

    /// <summary>The variables of a member of the team.</summary>
    public (string, string)[] Member => [Trust, ("MLFLOW_TRACKING_USERNAME", "ada"), ("MLFLOW_TRACKING_PASSWORD", Password)];

    public async Task Start(PythonClient python)
    {
        Folder.Write("auth.ini", """
            [mlflow]
            default_permission = READ
            database_uri = sqlite:///auth.db
            admin_username = admin
            admin_password = the-admins-password
            authorization_function = mlflow.server.auth:authenticate_request_basic_auth
            """);
        await Start(
            "sqlite:///mlflow.db",
            [
                "--app-name=basic-auth", "--enable-workspaces", "--static-prefix=/mlflow",
                "--uvicorn-opts=--ssl-certfile server.pem",
            ],
            ("MLFLOW_AUTH_CONFIG_PATH", Folder["auth.ini"]),
            ("MLFLOW_FLASK_SERVER_SECRET_KEY", "for tests"));
        if (prepared)
        {
            return;
        }

        // The server checks the password at each request, so the member's gets a hash that is quick to check.
        await python.Run(
            """
            import os, sqlite3
            from mlflow.server.auth.client import AuthServiceClient
            from werkzeug.security import generate_password_hash

            auth = AuthServiceClient(os.environ["MLFLOW_TRACKING_URI"])
            mlflow.MlflowClient().create_workspace("vision")
            auth.create_user("ada", argument["password"])
            for workspace in ["default", "vision"]:
                auth.set_workspace_permission(workspace, "ada", "MANAGE")
            with sqlite3.connect(argument["users"]) as users:
                quick = generate_password_hash(argument["password"], "pbkdf2:sha256:1")
                users.execute("update users set password_hash = ? where username = 'ada'", [quick])
            """,
            [
                Trust, ("MLFLOW_TRACKING_URI", Address), ("MLFLOW_TRACKING_USERNAME", "admin"),
                ("MLFLOW_TRACKING_PASSWORD", "the-admins-password"),
            ],
            new { password = Password, users = Folder["auth.db"] });
        prepared = true;
    }
}
