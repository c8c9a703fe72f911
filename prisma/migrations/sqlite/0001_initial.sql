-- CreateTable
CREATE TABLE "installation" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "nodeId" TEXT NOT NULL,
    "keyCheck" TEXT NOT NULL,
    "revision" INTEGER NOT NULL,
    "position" INTEGER NOT NULL
);

-- CreateTable
CREATE TABLE "workspaces" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "label" TEXT NOT NULL,
    "search" TEXT NOT NULL,
    "tags" TEXT NOT NULL,
    "createdAt" REAL NOT NULL,
    "position" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    "data" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "services" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "workspaceId" TEXT NOT NULL,
    "name" TEXT,
    "certificateId" TEXT,
    "label" TEXT NOT NULL,
    "search" TEXT NOT NULL,
    "tags" TEXT NOT NULL,
    "createdAt" REAL NOT NULL,
    "position" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    "data" TEXT NOT NULL,
    CONSTRAINT "services_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "workspaces" ("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED
);

-- CreateTable
CREATE TABLE "routes" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "workspaceId" TEXT NOT NULL,
    "name" TEXT,
    "serviceId" TEXT,
    "label" TEXT NOT NULL,
    "search" TEXT NOT NULL,
    "tags" TEXT NOT NULL,
    "createdAt" REAL NOT NULL,
    "position" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    "data" TEXT NOT NULL,
    CONSTRAINT "routes_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "workspaces" ("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED,
    CONSTRAINT "routes_workspaceId_serviceId_fkey" FOREIGN KEY ("workspaceId", "serviceId") REFERENCES "services" ("workspaceId", "id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED
);

-- CreateTable
CREATE TABLE "consumers" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "workspaceId" TEXT NOT NULL,
    "username" TEXT,
    "customId" TEXT,
    "label" TEXT NOT NULL,
    "search" TEXT NOT NULL,
    "tags" TEXT NOT NULL,
    "createdAt" REAL NOT NULL,
    "position" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    "data" TEXT NOT NULL,
    CONSTRAINT "consumers_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "workspaces" ("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED
);

-- CreateTable
CREATE TABLE "plugins" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "workspaceId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "instanceName" TEXT,
    "identity" TEXT NOT NULL,
    "serviceId" TEXT,
    "routeId" TEXT,
    "consumerId" TEXT,
    "label" TEXT NOT NULL,
    "search" TEXT NOT NULL,
    "tags" TEXT NOT NULL,
    "createdAt" REAL NOT NULL,
    "position" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    "data" TEXT NOT NULL,
    CONSTRAINT "plugins_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "workspaces" ("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED,
    CONSTRAINT "plugins_workspaceId_serviceId_fkey" FOREIGN KEY ("workspaceId", "serviceId") REFERENCES "services" ("workspaceId", "id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED,
    CONSTRAINT "plugins_workspaceId_routeId_fkey" FOREIGN KEY ("workspaceId", "routeId") REFERENCES "routes" ("workspaceId", "id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED,
    CONSTRAINT "plugins_workspaceId_consumerId_fkey" FOREIGN KEY ("workspaceId", "consumerId") REFERENCES "consumers" ("workspaceId", "id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED
);

-- CreateTable
CREATE TABLE "other_entities" (
    "kind" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "workspaceId" TEXT NOT NULL,
    "label" TEXT NOT NULL,
    "search" TEXT NOT NULL,
    "tags" TEXT NOT NULL,
    "createdAt" REAL NOT NULL,
    "position" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    "data" TEXT NOT NULL,

    PRIMARY KEY ("kind", "id"),
    CONSTRAINT "other_entities_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "workspaces" ("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED
);

-- CreateTable
CREATE TABLE "entity_keys" (
    "kind" TEXT NOT NULL,
    "entityId" TEXT NOT NULL,
    "workspaceId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "holder" TEXT NOT NULL,

    PRIMARY KEY ("workspaceId", "kind", "name", "value", "holder"),
    CONSTRAINT "entity_keys_kind_entityId_fkey" FOREIGN KEY ("kind", "entityId") REFERENCES "other_entities" ("kind", "id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED
);

-- CreateTable
CREATE TABLE "revisions" (
    "number" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "revisionId" TEXT NOT NULL,
    "workspaceId" TEXT NOT NULL,
    "author" TEXT NOT NULL,
    "authorId" TEXT,
    "createdAt" DATETIME NOT NULL,
    "restores" INTEGER,
    "changeCount" INTEGER NOT NULL,
    "transient" BOOLEAN NOT NULL
);

-- CreateTable
CREATE TABLE "changes" (
    "revisionNumber" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "workspaceId" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "entityId" TEXT NOT NULL,
    "before" TEXT,
    "after" TEXT,

    PRIMARY KEY ("revisionNumber", "position"),
    CONSTRAINT "changes_revisionNumber_fkey" FOREIGN KEY ("revisionNumber") REFERENCES "revisions" ("number") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED
);

-- CreateTable
CREATE TABLE "admins" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "username" TEXT NOT NULL,
    "passwordHash" TEXT,
    "subject" TEXT,
    "groups" TEXT,
    "signedInAt" DATETIME,
    "superAdmin" BOOLEAN NOT NULL,
    "createdAt" DATETIME NOT NULL
);

-- CreateTable
CREATE TABLE "admin_roles" (
    "adminId" TEXT NOT NULL,
    "workspaceId" TEXT NOT NULL,
    "role" TEXT NOT NULL,

    PRIMARY KEY ("adminId", "workspaceId"),
    CONSTRAINT "admin_roles_adminId_fkey" FOREIGN KEY ("adminId") REFERENCES "admins" ("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED,
    CONSTRAINT "admin_roles_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "workspaces" ("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED
);

-- CreateTable
CREATE TABLE "admin_tokens" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "adminId" TEXT NOT NULL,
    "purpose" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "createdAt" DATETIME NOT NULL,
    "expiresAt" DATETIME,
    CONSTRAINT "admin_tokens_adminId_fkey" FOREIGN KEY ("adminId") REFERENCES "admins" ("id") ON DELETE NO ACTION ON UPDATE NO ACTION DEFERRABLE INITIALLY DEFERRED
);

-- CreateTable
CREATE TABLE "settings" (
    "name" TEXT NOT NULL PRIMARY KEY,
    "version" INTEGER NOT NULL,
    "data" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "user_sessions" (
    "workspaceId" TEXT NOT NULL,
    "sessionKey" TEXT NOT NULL,
    "userKey" TEXT,
    "providerSessionKey" TEXT,
    "providerUserKey" TEXT,
    "subject" TEXT,
    "issuer" TEXT NOT NULL,
    "clientId" TEXT,
    "method" TEXT NOT NULL,
    "clientIp" TEXT NOT NULL,
    "userAgent" TEXT,
    "createdAt" REAL NOT NULL,
    "expiresAt" REAL NOT NULL,

    PRIMARY KEY ("workspaceId", "sessionKey")
);

-- CreateTable
CREATE TABLE "proxy_nodes" (
    "node" TEXT NOT NULL PRIMARY KEY,
    "hostname" TEXT NOT NULL,
    "listeners" TEXT NOT NULL,
    "revision" INTEGER NOT NULL,
    "stamp" TEXT NOT NULL
);

-- CreateIndex
CREATE UNIQUE INDEX "workspaces_name_key" ON "workspaces"("name");

-- CreateIndex
CREATE INDEX "services_workspaceId_certificateId_idx" ON "services"("workspaceId", "certificateId");

-- CreateIndex
CREATE INDEX "services_workspaceId_createdAt_position_idx" ON "services"("workspaceId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "services_workspaceId_label_position_idx" ON "services"("workspaceId", "label", "position");

-- CreateIndex
CREATE UNIQUE INDEX "services_workspaceId_id_key" ON "services"("workspaceId", "id");

-- CreateIndex
CREATE UNIQUE INDEX "services_workspaceId_name_key" ON "services"("workspaceId", "name");

-- CreateIndex
CREATE INDEX "routes_workspaceId_serviceId_createdAt_position_idx" ON "routes"("workspaceId", "serviceId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "routes_workspaceId_createdAt_position_idx" ON "routes"("workspaceId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "routes_workspaceId_label_position_idx" ON "routes"("workspaceId", "label", "position");

-- CreateIndex
CREATE UNIQUE INDEX "routes_workspaceId_id_key" ON "routes"("workspaceId", "id");

-- CreateIndex
CREATE UNIQUE INDEX "routes_workspaceId_name_key" ON "routes"("workspaceId", "name");

-- CreateIndex
CREATE INDEX "consumers_workspaceId_createdAt_position_idx" ON "consumers"("workspaceId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "consumers_workspaceId_label_position_idx" ON "consumers"("workspaceId", "label", "position");

-- CreateIndex
CREATE UNIQUE INDEX "consumers_workspaceId_id_key" ON "consumers"("workspaceId", "id");

-- CreateIndex
CREATE UNIQUE INDEX "consumers_workspaceId_username_key" ON "consumers"("workspaceId", "username");

-- CreateIndex
CREATE UNIQUE INDEX "consumers_workspaceId_customId_key" ON "consumers"("workspaceId", "customId");

-- CreateIndex
CREATE INDEX "plugins_workspaceId_name_createdAt_position_idx" ON "plugins"("workspaceId", "name", "createdAt", "position");

-- CreateIndex
CREATE INDEX "plugins_workspaceId_serviceId_createdAt_position_idx" ON "plugins"("workspaceId", "serviceId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "plugins_workspaceId_routeId_createdAt_position_idx" ON "plugins"("workspaceId", "routeId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "plugins_workspaceId_consumerId_createdAt_position_idx" ON "plugins"("workspaceId", "consumerId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "plugins_workspaceId_createdAt_position_idx" ON "plugins"("workspaceId", "createdAt", "position");

-- CreateIndex
CREATE INDEX "plugins_workspaceId_label_position_idx" ON "plugins"("workspaceId", "label", "position");

-- CreateIndex
CREATE UNIQUE INDEX "plugins_workspaceId_instanceName_key" ON "plugins"("workspaceId", "instanceName");

-- CreateIndex
CREATE UNIQUE INDEX "plugins_workspaceId_identity_key" ON "plugins"("workspaceId", "identity");

-- CreateIndex
CREATE INDEX "other_entities_workspaceId_kind_createdAt_position_idx" ON "other_entities"("workspaceId", "kind", "createdAt", "position");

-- CreateIndex
CREATE INDEX "other_entities_workspaceId_kind_label_position_idx" ON "other_entities"("workspaceId", "kind", "label", "position");

-- CreateIndex
CREATE INDEX "entity_keys_kind_entityId_idx" ON "entity_keys"("kind", "entityId");

-- CreateIndex
CREATE INDEX "revisions_workspaceId_transient_number_idx" ON "revisions"("workspaceId", "transient", "number");

-- CreateIndex
CREATE UNIQUE INDEX "admins_username_key" ON "admins"("username");

-- CreateIndex
CREATE UNIQUE INDEX "admins_subject_key" ON "admins"("subject");

-- CreateIndex
CREATE UNIQUE INDEX "admin_tokens_hash_key" ON "admin_tokens"("hash");

-- CreateIndex
CREATE INDEX "admin_tokens_adminId_purpose_idx" ON "admin_tokens"("adminId", "purpose");

-- CreateIndex
CREATE INDEX "user_sessions_workspaceId_createdAt_sessionKey_idx" ON "user_sessions"("workspaceId", "createdAt", "sessionKey");

-- CreateIndex
CREATE INDEX "user_sessions_workspaceId_userKey_idx" ON "user_sessions"("workspaceId", "userKey");

-- CreateIndex
CREATE INDEX "user_sessions_workspaceId_providerSessionKey_idx" ON "user_sessions"("workspaceId", "providerSessionKey");

-- CreateIndex
CREATE INDEX "user_sessions_workspaceId_providerUserKey_idx" ON "user_sessions"("workspaceId", "providerUserKey");

-- CreateIndex
CREATE INDEX "user_sessions_expiresAt_idx" ON "user_sessions"("expiresAt");
