// Starts Swagger UI on the API's schema. Its validator is a web service, so that is turned off.
"use strict";
{
  const viewer = document.getElementById("viewer");
  SwaggerUIBundle({ domNode: viewer, url: viewer.dataset.schema, validatorUrl: null, defaultModelsExpandDepth: 0 });
}
