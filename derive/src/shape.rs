//! The constructors of an enum or a struct.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Error, Fields};

/// A variant, or the one shape of a struct.
pub struct Constructor<'a> {
    pub name: String,
    pub path: TokenStream,
    /// What the names of its selectors start with.
    pub prefix: String,
    pub fields: &'a Fields,
}

pub fn constructors(input: &DeriveInput) -> Result<Vec<Constructor<'_>>, Error> {
    let refuse = |message| Err(Error::new_spanned(&input.ident, message));
    match &input.data {
        _ if input.generics.lifetimes().next().is_some() => {
            refuse("a datatype cannot borrow: own the data, in a `Box` if it recurs")
        }
        Data::Union(_) => refuse("a union cannot be a datatype: use an enum"),
        Data::Enum(data) if data.variants.is_empty() => {
            refuse("a datatype needs a value, so this enum needs a variant")
        }
        Data::Struct(data) => {
            let name = input.ident.unraw().to_string();
            Ok(vec![Constructor { name, path: quote!(Self), prefix: String::new(), fields: &data.fields }])
        }
        Data::Enum(data) => {
            let constructors = data.variants.iter().map(|variant| {
                let (ident, name) = (&variant.ident, variant.ident.unraw().to_string());
                Constructor { prefix: format!("{name}."), name, path: quote!(Self::#ident), fields: &variant.fields }
            });
            Ok(constructors.collect())
        }
    }
}
