// With no validatorUrl, Swagger UI would ask an outside service for a badge.
SwaggerUIBundle({ dom_id: "#api", url: document.getElementById("api").dataset.url, validatorUrl: null });
