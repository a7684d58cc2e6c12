// Stands in for the HTTP clients that Fedify and jsonld bring along. The service makes its own, guarded requests.
function refuse() {
  throw new Error("only guarded requests may leave the service");
}

module.exports = { Agent: class {}, fetch: refuse, httpClient: { get: refuse } };
